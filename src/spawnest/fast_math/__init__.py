"""Arithmetic and random numbers for the particle filter, compiled to machine code by numba."""
