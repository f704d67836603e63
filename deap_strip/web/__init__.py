"""The local page of `deap-strip serve`."""
