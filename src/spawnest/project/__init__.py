"""A project folder: its settings, its surveys, and the files that the pipeline stores."""
