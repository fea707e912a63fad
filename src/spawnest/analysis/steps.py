"""The kinds of task. The pipeline has a rule for each, and reads this module as it starts."""

from enum import StrEnum


class Step(StrEnum):
    BASELINES = "baselines"
    """The methods that take one season and have no stages."""
    SEARCH = "searches"
    RESCORE = "scores"
    PROFILE = "profiles"
    DRAW = "draws"
    """The first stage of pooling, for one season."""
    POOL = "pool"
    SERIES = "series"
    """A method that takes all the seasons of a series, such as `redds`."""


WITH_RESULTS = (Step.BASELINES, Step.PROFILE, Step.POOL, Step.SERIES)
"""The steps that give rows of results. The others are stages on the way to one of these."""
