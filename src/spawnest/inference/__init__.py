"""Statistical algorithms: particle filter, IF2, profile likelihood, Gibbs sampler, least squares.

The particle filter, and the algorithms that use it, work for any model that provides a `step`.
"""
