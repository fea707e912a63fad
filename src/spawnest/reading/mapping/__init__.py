"""A mapping says how to read a table. It is loaded, edited, applied and written here."""
