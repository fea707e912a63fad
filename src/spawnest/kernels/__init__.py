"""Compiled arithmetic and random numbers for the particle filter."""
