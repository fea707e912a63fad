"""An index is what one kind of evidence says about one season. Its error has several parts."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey

STUDY_SHARE, STREAM_SHARE, YEAR_SHARE = 0.3, 0.3, 0.4
"""How the variance of a stated value is divided.

Survey life varies about as much between the years of one stream as it does between streams.
"""
_PRIOR_SEASONS = 3.0
"""The stated scatter weighs as much as this many known seasons, or known streams."""
_SIMILAR = 20.0
"""The degrees of freedom of a scale that lets one group's scatter differ a little from the rest."""
_LEAST_YEAR_SD = 0.02
"""Known seasons can show that years differ, even if a stated value has no uncertainty."""
_SIMPLY_WRONG = 0.05
"""The scale of a Cauchy error. About one stated value in ten is then wrong by 40% or more."""


class Scale(NamedTuple):
    """An unknown multiplier of the variance of all the parts that name it."""

    label: str
    freedom: float
    """The degrees of freedom of its inverse chi-squared prior. Fewer give heavier tails."""


class Part(NamedTuple):
    """A normal error. All the indices that name it get the same draw, each times its own `sd`."""

    label: str
    sd: float
    scales: tuple[Scale, ...] = ()
    is_lasting: bool = True
    """Whether it stays the same from year to year."""


@dataclass(frozen=True, eq=False)
class Index:
    name: str
    log_fish: FloatArray
    """Draws of the log escapement, if the stated values were exactly right.

    Their spread is the index's own error. The draws of a season's indices may be correlated.
    """
    parts: tuple[Part, ...] = ()


def label(*words: Hashable) -> str:
    return " | ".join(map(str, words))


@dataclass(frozen=True)
class Errors:
    """Makes the parts of the errors of one kind of count, in one season."""

    kind: str
    key: SeasonKey

    def _label(self, *words: Hashable) -> str:
        """Return a label that all the streams of the species and survey type share."""
        return label(self.kind, self.key.species, self.key.survey_type, *words)

    def of_all_streams(self, name: str, sd: float) -> Part:
        return Part(own := self._label(name), sd, (Scale(own, _PRIOR_SEASONS),))

    def of_stream(self, name: str, sd: float) -> Part:
        own = self._label(name, self.key.stream)
        return Part(
            own, sd, (Scale(self._label("streams", name), _PRIOR_SEASONS), Scale(own, _SIMILAR))
        )

    def of_year(self, name: str, sd: float, freedom: float = _SIMILAR) -> Part:
        """Return the season's own part. `freedom` says how heavy its tails are."""
        own = self._label(name, self.key.stream, self.key.season)
        scales = (
            Scale(self._label("years", name), _PRIOR_SEASONS),
            Scale(self._label("years", name, self.key.stream), _SIMILAR),
            Scale(own, freedom),
        )
        return Part(own, max(sd, _LEAST_YEAR_SD), scales, is_lasting=False)

    def of_stated(self, name: str, source: Hashable, sd: float) -> tuple[Part, ...]:
        """Return the parts of a stated value's error. Values with one `source` share the first."""
        return (
            Part(
                label(self.kind, self.key.species, name, "from", source),
                math.sqrt(STUDY_SHARE) * sd,
            ),
            self.of_stream(name, math.sqrt(STREAM_SHARE) * sd),
            self.of_year(name, math.sqrt(YEAR_SHARE) * sd),
        )

    def simply_wrong(self, sd: float = _SIMPLY_WRONG) -> tuple[Part, ...]:
        """Return the parts that let known seasons overrule the stated values, however far off."""
        shared = Scale(self._label("wrong"), 1.0)
        labels = (self._label("wrong"), self._label("wrong", self.key.stream))
        return tuple(Part(own, sd, (shared, Scale(own, _SIMILAR))) for own in labels)
