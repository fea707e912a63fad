"""Find the table in a grid of cells, and the role of each column."""
