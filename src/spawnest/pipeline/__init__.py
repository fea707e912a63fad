"""A project folder: its settings, its surveys, its stored results and its cache."""
