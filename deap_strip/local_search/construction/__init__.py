"""Building patterns from nothing."""
