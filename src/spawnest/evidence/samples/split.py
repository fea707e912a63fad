"""Divide an escapement by sex, age and origin, with the uncertainty of both it and the sample.

The escapement is taken to be of adults. Jacks come on top of it, in the sample's proportion.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.record import RecordRow
from spawnest.data.season_data import SeasonData
from spawnest.evidence.carcasses import HATCHERY_SHARE
from spawnest.evidence.samples import FEMALE, TRAITS
from spawnest.evidence.samples.shares import PRIOR, adults_of, jacks_and_adults, tally
from spawnest.evidence.samples.values import is_from_sample
from spawnest.inference.normal_scores import shuffled_scores
from spawnest.joint.draws import stretched
from spawnest.seeds import generator

JACKS = ("jacks", "jack")
"""The trait and the group of the jacks, which are no part of the escapement."""
_DRAWS = 4000


class Part(NamedTuple):
    """A row of split.csv."""

    stream: str
    species: str
    survey_type: str
    season: int
    trait: str
    group: str
    sampled: float
    estimate: float
    lower: float | None
    upper: float | None
    level: float


class Drawn(NamedTuple):
    sampled: float
    estimate: float
    draws: FloatArray


def escapement_draws(row: RecordRow) -> FloatArray:
    """Return draws that have the row's estimate and limits. A row without limits is exact."""
    fish = row.estimate or 0.0
    if not (fish and row.lower and row.upper):
        return np.full(_DRAWS, fish)
    z = shuffled_scores(_DRAWS, generator(0, *row.key, "split"))
    return np.exp(stretched(z, fish, row.lower, row.upper, row.level))


def drawn_parts(row: RecordRow, season: SeasonData) -> dict[tuple[str, str], Drawn]:
    """Return each group of each trait. The groups of `prespawn` add up to the females."""
    whole = Drawn(0, row.estimate or 0.0, escapement_draws(row))
    adults, found = adults_of(season.sample, row.species), dict[tuple[str, str], Drawn]()
    rng, name = generator(0, *row.key, "shares"), HATCHERY_SHARE.name
    # A share that the analyst has given divides the record's row, and must not be contradicted.
    is_own_origin = is_from_sample(season, name) and row.hatchery_share == season.value(name)
    for trait in (one for one in TRAITS if one != "origin" or is_own_origin):
        if groups := tally(adults, trait)[0]:
            of = found["sex", FEMALE] if trait == "prespawn" else whole
            shares = rng.dirichlet(np.add([*groups.values()], PRIOR), _DRAWS).T
            total = sum(groups.values())
            for (group, fish), share in zip(groups.items(), shares, strict=True):
                found[trait, group] = Drawn(total, of.estimate * fish / total, of.draws * share)
    jacks, others = jacks_and_adults(season.sample, row.species)
    if jacks and others:
        ratio = rng.gamma(jacks + PRIOR, size=_DRAWS) / rng.gamma(others + PRIOR, size=_DRAWS)
        found[JACKS] = Drawn(jacks + others, whole.estimate * jacks / others, whole.draws * ratio)
    return found


def split_of(row: RecordRow, season: SeasonData) -> Iterator[Part]:
    """Yield the parts of a season's escapement. An index has none."""
    if not season.sample or row.estimate is None or "index_only" in row.flags:
        return
    is_open = row.lower is not None and row.upper is None
    for names, (sampled, fish, draws) in drawn_parts(row, season).items():
        lower, upper = np.quantile(draws, [(1 - row.level) / 2, (1 + row.level) / 2]).tolist()
        lower, upper = (None, None) if is_open else (min(lower, fish), max(upper, fish))
        if names != JACKS or row.jacks in (None, fish):
            yield Part(*row.key, *names, sampled, fish, lower, upper, row.level)
