"""Salmon escapement, with an honest interval, from a few counts of live fish."""
