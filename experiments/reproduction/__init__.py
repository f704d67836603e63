"""The paper's experiments, and those that it left open."""
