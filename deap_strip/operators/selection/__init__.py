"""Survivor and mating selection."""
