"""Particle filter, IF2 and profile likelihood, for any model that offers a `step`."""
