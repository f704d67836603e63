"""The archive, the indicators, and the results of stored runs."""
