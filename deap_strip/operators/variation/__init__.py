"""Starts, crossovers and mutations that take microseconds."""
