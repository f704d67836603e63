"""A problem in whole steps, as compiled code sees it, and its lower bounds."""
