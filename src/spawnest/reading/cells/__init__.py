"""Parse the text of one cell as a date, a number or a name."""
