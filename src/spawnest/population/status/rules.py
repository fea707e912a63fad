"""The rules of the rapid status. The first rule that applies decides."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spawnest.arrays import BoolArray, FloatArray, IntArray

RED, AMBER, GREEN, UNKNOWN = "red", "amber", "green", "unknown"
ABOUT_STATUS = (
    "This is a rapid status by the rules of Canada's Wild Salmon Policy, and not an assessment, "
    "which needs a review by experts. The limits of 1,500 and 10,000 fish are meant for a whole "
    "conservation unit, and not for a stream that is only a part of one."
)


class Metrics(NamedTuple):
    """What the rules look at. A value that is not known is NaN, and fails every comparison."""

    mean: FloatArray
    """The geometric mean of the last generation."""
    fish: FloatArray
    """The same, or NaN if the series is only an index."""
    lower: FloatArray
    upper: FloatArray
    long_trend: FloatArray
    change: FloatArray


class Rule(NamedTuple):
    status: str
    applies: Callable[[Metrics], BoolArray]
    words: str
    """The reason. Names in braces stand for the metrics."""


_MEAN = "The mean of the last generation, {mean}, is "
_LONG = "The last generation is {long_trend}% of the long-term mean, which is "
RULES = (
    Rule(UNKNOWN, lambda m: np.isnan(m.mean), "The last generation has too few years for a mean."),
    Rule(RED, lambda m: m.fish < 1500, _MEAN + "under 1,500 fish."),
    Rule(RED, lambda m: m.mean < m.lower, _MEAN + "below the lower benchmark, {lower}."),
    Rule(
        GREEN,
        lambda m: (m.mean >= m.upper * 11 / 10) & ~(m.fish < 10_000),
        _MEAN + "at least 10% above the upper benchmark, {upper}.",
    ),
    Rule(
        AMBER,
        lambda m: m.mean >= m.upper * 11 / 10,
        _MEAN + "above the benchmarks, but under 10,000 fish.",
    ),
    Rule(
        AMBER,
        lambda m: ~np.isnan(m.lower),
        _MEAN
        + "at or above the lower benchmark, {lower}, but not 10% above the upper one, {upper}.",
    ),
    Rule(
        UNKNOWN,
        lambda m: np.isnan(m.long_trend),
        "There are no benchmarks, and too few years for a long-term trend.",
    ),
    Rule(RED, lambda m: m.long_trend < 79, _LONG + "under 79%."),
    Rule(AMBER, lambda m: m.fish < 10_000, _MEAN + "under 10,000 fish."),
    Rule(
        RED,
        lambda m: m.change < -70,
        "The recent change, {change}%, is a fall of over 70%.",
    ),
    Rule(GREEN, lambda m: m.long_trend >= 233, _LONG + "at least 233%."),
    Rule(AMBER, lambda m: m.long_trend < 233, _LONG + "in the amber range, 79% to 232%."),
)


def deciding_rules(metrics: Metrics) -> IntArray:
    """Return the place in `RULES` of the rule that decides each element."""
    return np.select([rule.applies(metrics) for rule in RULES], range(len(RULES)))
