"""The operators of the free gene."""
