"""The one loop, its logbook, its settings and the guards on users' operators."""
