"""Simulation studies, reproductions of published studies, and validation against weir counts."""
