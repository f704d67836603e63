"""Measurements of the product: beside its peers, and of its speed. docs/benchmarks.md has the results."""
