"""Measure what carcasses, known seasons and usual timing add to live counts."""
