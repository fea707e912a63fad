"""The settings that take one of a few words."""

from typing import Literal

Affects = Literal["arrivals", "mortality", "detection"]
Arrivals = Literal["normal", "beta"]
CountErrors = Literal["normal", "lognormal", "poisson", "pseudo-poisson"]
Likelihood = Literal["poisson", "binomial", "beta-binomial"]
Fill = Literal["model", "multiplicative", "multiplicative-frozen", "none"]
