"""The operators of the memetic method, which run bursts of local search."""
