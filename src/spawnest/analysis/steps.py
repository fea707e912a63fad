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
    JOIN = "joint"
    """The joint model of all the kinds of count, for a species that has several in one season."""


WITH_DRAWS = (Step.POOL, Step.SERIES, Step.JOIN)
"""The steps that fit the joint model, and so give draws of escapement."""
WITH_RESULTS = (Step.BASELINES, Step.PROFILE, *WITH_DRAWS)
"""The steps that give rows of results. The others are stages on the way to one of these."""
