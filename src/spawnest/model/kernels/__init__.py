"""Compiled building blocks: arithmetic that vectorises, and random draws."""
