"""Cut lists as people save them."""
