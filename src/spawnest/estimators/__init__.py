"""The import paths that the manual gives for a new estimator, and the place for its file."""
