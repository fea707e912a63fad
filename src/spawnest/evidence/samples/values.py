"""Give a season its sample, and the stated values that the sample measures."""

import math
from dataclasses import replace
from typing import Any

from spawnest.data.season_data import SeasonData
from spawnest.evidence.carcasses import HATCHERY_SHARE
from spawnest.evidence.redds import FISH_PER_REDD
from spawnest.evidence.samples import FEMALE, HATCHERY
from spawnest.evidence.samples.shares import PRIOR, Sample, adults_of, tally

_FEWEST_FEMALES = 5
_FEMALES_PER_REDD_CV = 0.2
"""A female digs about one redd. This allows for those that dig two, or none."""


def _sd_of_share(fish: float, total: float) -> float:
    return math.sqrt((fish + PRIOR) * (total - fish + PRIOR) / (total + 2)) / (total + 1)


def is_from_sample(season: SeasonData, name: str) -> bool:
    return season.sources.get(name, "").startswith("the sample of")


def with_sample(season: SeasonData, sample: Sample) -> SeasonData:
    """Return the season with the sample. A value that the user has stated stays."""
    adults, found = adults_of(sample, season.key.species), dict[str, tuple[float, float]]()
    sexes, origins = tally(adults, "sex")[0], tally(adults, "origin")[0]
    if origins:
        total = sum(origins.values())
        share = origins[HATCHERY] / total
        found[HATCHERY_SHARE.name] = share, _sd_of_share(origins[HATCHERY], total)
    if season.redds and sexes.get(FEMALE, 0) >= _FEWEST_FEMALES:
        per_female = (total := sum(sexes.values())) / sexes[FEMALE]
        cv = math.hypot(_sd_of_share(sexes[FEMALE], total) * per_female, _FEMALES_PER_REDD_CV)
        found[FISH_PER_REDD.name] = per_female, cv * per_female
    found = {name: pair for name, pair in found.items() if season.value(name) is None}
    values: dict[str, Any] = {name: mean for name, (mean, _) in found.items()}
    values |= {f"{name}_sd": sd for name, (_, sd) in found.items()}
    sources = dict.fromkeys(found, f"the sample of {season.key}")
    return replace(season, sample=sample, sources={**season.sources, **sources}, **values)
