"""Simulation studies, reproductions, and validation against weirs."""
