"""Turn seasons into rows of results and a record."""
