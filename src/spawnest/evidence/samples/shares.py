"""The shares of the groups in a sample. A fish whose group is unknown is left out of a share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from spawnest.data.species import salmon_of
from spawnest.evidence.samples import (
    FEMALE,
    HATCHERY,
    JACK,
    MALE,
    NATURAL,
    SPAWNED,
    TRAITS,
    UNSPAWNED,
)

Sample = Mapping[str, float]
"""The number of fish of each description. `Fish.code` gives the keys."""

PRIOR = 0.5
"""Jeffreys' prior adds this many fish to each group."""
_GROUPS = {"sex": (FEMALE, MALE), "origin": (HATCHERY, NATURAL), "prespawn": (UNSPAWNED, SPAWNED)}
_OLDEST_JACK = {"chinook": 2, "coho": 2, "sockeye": 3}


class Fish(NamedTuple):
    """What is known of a fish. A trait that is unknown is ""."""

    sex: str = ""
    age: str = ""
    origin: str = ""
    prespawn: str = ""

    @property
    def code(self) -> str:
        return "|".join(self)

    def group(self, trait: str) -> str | None:
        """Return its group, or None if the trait does not apply: only females have `prespawn`."""
        if trait == "prespawn" and self.sex != FEMALE:
            return None
        return MALE if (found := str(getattr(self, trait))) == JACK else found

    def is_jack(self, species: str) -> bool:
        oldest = _OLDEST_JACK.get((salmon_of(species) or "").lower(), 0)
        return self.sex == JACK or (self.sex != FEMALE and 0 < int(self.age or 0) <= oldest)


class Share(NamedTuple):
    trait: str
    group: str
    fish: float
    sampled: float
    share: float | None
    lower: float | None
    upper: float | None
    unknown: float
    """The fish to which the trait applies, but whose group is not known."""


def fish_in(sample: Sample) -> Iterator[tuple[Fish, float]]:
    return ((Fish(*code.split("|")), number) for code, number in sample.items())


def tally(sample: Sample, trait: str) -> tuple[dict[str, float], float]:
    """Return the fish in each group of a trait, and those whose group is unknown."""
    found = defaultdict[str, float](float)
    for fish, number in fish_in(sample):
        if (group := fish.group(trait)) is not None:
            found[group] += number
    unknown = found.pop("", 0.0)
    groups = _GROUPS.get(trait) or sorted((x for x in found if found[x]), key=int)
    return {group: found[group] for group in groups} if sum(found.values()) else {}, unknown


def shares_of(sample: Sample, level: float) -> Iterator[Share]:
    """Yield each group's share, with Jeffreys' interval."""
    from scipy.special import betaincinv

    for trait in TRAITS:
        groups, unknown = tally(sample, trait)
        total = sum(groups.values())
        for group, fish in groups.items():
            ends = betaincinv(
                fish + PRIOR, total - fish + PRIOR, [(1 - level) / 2, (1 + level) / 2]
            )
            lower, upper = float(ends[0]) * (fish > 0), float(ends[1]) if fish < total else 1.0
            yield Share(trait, group, fish, total, fish / total, lower, upper, unknown)


def adults_of(sample: Sample, species: str) -> Sample:
    return {one.code: number for one, number in fish_in(sample) if not one.is_jack(species)}


def jacks_and_adults(sample: Sample, species: str) -> tuple[float, float]:
    """Return the jacks and the adults among the fish that could be told apart.

    Unless the sample calls some fish jacks, only an age shows one.
    """
    are_named = any(one.sex == JACK for one, _ in fish_in(sample))
    told = [(one, x) for one, x in fish_in(sample) if one.age or (are_named and one.sex)]
    jacks = sum(number for one, number in told if one.is_jack(species))
    return jacks, sum(number for _, number in told) - jacks
