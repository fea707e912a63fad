"""Bring the tables of a file, in any layout, to one table with a row for each count."""
