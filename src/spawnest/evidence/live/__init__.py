"""Counts of live fish."""
