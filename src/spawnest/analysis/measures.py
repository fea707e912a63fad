"""Let the joint model take a weir's count or a mark-recapture estimate as a known escapement."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from spawnest.analysis.recommended import Accounts, own_columns
from spawnest.data.estimate import Result
from spawnest.data.lognormal import sd_of_interval
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.evidence.known import ASSUMED_KNOWN_CV
from spawnest.evidence.known.doubts import doubted_totals
from spawnest.evidence.rules import Rules


class Measure(NamedTuple):
    """A season's best estimate by a kind that measures the escapement."""

    rules: Rules
    result: Result
    log_sd: float
    is_doubted: bool = False

    @property
    def gains_from_surveys(self) -> bool:
        """Whether it is less sure than a full count, which is reported as it is."""
        return self.log_sd > ASSUMED_KNOWN_CV and not self.is_doubted

    @property
    def as_known(self) -> KnownEscapement:
        """Its interval leaves out the fish that are missed or counted twice, so those are added."""
        fish = self.result.estimate or 0.0
        cv = math.sqrt(math.expm1(self.log_sd**2 + ASSUMED_KNOWN_CV**2))
        return KnownEscapement(fish, cv * fish)


def _measure_of(accounts: Accounts) -> Measure | None:
    found = (
        Measure(rules, one, sd_of_interval(one.lower, one.upper, one.level))
        for rules, one in accounts.items()
        if rules.kind.measures and one.estimate and one.lower and one.upper
    )
    return min(found, key=lambda one: one.log_sd, default=None)


def measures_of(
    accounts: Mapping[SeasonData, Accounts],
) -> tuple[dict[SeasonData, Measure], list[SeasonData]]:
    """Return the seasons' measures, and all the seasons with those as their known escapements.

    A total that the user gives comes first.
    """
    found = {s: one for s, own in accounts.items() if not s.known and (one := _measure_of(own))}
    seasons = [
        replace(one, known=found[one].as_known) if one in found and len(own) > 1 else one
        for one, own in accounts.items()
    ]
    doubted = doubted_totals(seasons)
    return {s: one._replace(is_doubted=s.key in doubted) for s, one in found.items()}, seasons


def as_measured(measure: Measure, accounts: Accounts, fewest_fish: float) -> Result:
    """Return the measure as a season's row, raised to the fish that its other counts prove."""
    result = measure.result
    fish, lower, upper = (
        max(one or 0, fewest_fish) for one in (result.estimate, result.lower, result.upper)
    )
    is_doubted = measure.is_doubted or fewest_fish > (result.upper or 0)
    flags = (*result.flags, *["measure_doubted"] * is_doubted)
    row = replace(result, estimate=fish, lower=lower, upper=upper, flags=flags)
    return replace(row, **own_columns(accounts))
