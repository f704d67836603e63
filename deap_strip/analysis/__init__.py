"""The runs of a study as one set of results, and the table that compares them."""
