"""Read users' files into seasons and yearly tables."""
