"""What knows nothing of cutting: sizes, limits, seeds, compiling, maps and atomic files."""
