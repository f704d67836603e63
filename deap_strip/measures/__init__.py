"""The archive, the indicators of a run, and the tests between runs."""
