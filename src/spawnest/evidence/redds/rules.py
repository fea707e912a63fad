"""How counts of redds are filled in, checked and weighed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from spawnest.data.estimate import Result
from spawnest.data.reaches import ReddReach
from spawnest.data.season import ReachCount, Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions, Stated, StatedValue
from spawnest.evidence.reach_values import arrays_of, counts_by_reach, reach_values
from spawnest.evidence.redds import FISH_PER_REDD, NET_ERROR
from spawnest.evidence.redds.errors import net_error
from spawnest.evidence.redds.spawners import shared_variance
from spawnest.evidence.rules import (
    ENOUGH_COVERAGE,
    ENOUGH_SURVEYS,
    MISSED,
    MOST_AT_AN_END,
    Rules,
    is_calibrated,
)
from spawnest.messages import counted

_MAIN_REACH = 0.2
"""The shape of a reach's counts is checked if it has this share of the season's redds."""


def _reach(read: Season, given: Assumptions, own: Sequence[ReachCount], any_new: bool) -> ReddReach:
    """Return one reach. Its new redds are used if it has any.

    All that a reach's only survey sees is new, unless no reach of the season has new redds.
    """
    name, new = own[0].reach, [one for one in own if "new_redds" in one.counts]
    arrays = arrays_of(new or own, "new_redds" if new else "visible_redds", read.key.season)
    names = (NET_ERROR.name, NET_ERROR.sd_name)
    of_season = Assumptions({n: given.values[n] for n in names if n in given.values}, given.sources)
    coverage, values, sources = reach_values(
        own, of_season | given.by_reach.get(name, Assumptions())
    )
    error, sd = (values.pop(one, None) for one in names)
    are_new = bool(new) or (any_new and len(own) == 1)
    return ReddReach(name, *arrays, are_new, error, sd, coverage, values, sources)


class ReddRules(Rules):
    shortcomings: ClassVar[Mapping[str, str]] = {
        "redd_detection_assumed": "the net error was not measured",
        "no_redds": "no redds were found",
    }
    index_name = "sum of the redds"
    measured_values = "net error and the fish per redd"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        reaches = counts_by_reach(read, self.kind).values()
        any_new = any("new_redds" in one.counts for own in reaches for one in own)
        return {"redds": tuple(_reach(read, given, own, any_new) for own in reaches)}

    def reaches(self, season: SeasonData) -> Sequence[ReddReach]:
        return season.redds

    def stated(self, season: SeasonData, value: StatedValue) -> list[Stated]:
        if value is NET_ERROR:
            return [net_error(r)._replace(mean=r.detection or 1.0) for r in season.redds]
        return super().stated(season, value)

    def doubts(self, read: Season, season: SeasonData) -> Iterator[tuple[str, str]]:
        stated = (season.stated(FISH_PER_REDD.name, reach).mean for reach in season.redds)
        if (lowest := min(filter(None, stated), default=1)) < 0.7:
            text = (
                f"the season {season.key} has {lowest:g} fish per redd. Check that this counts "
                "both sexes, and that it is not redds per fish."
            )
            yield FISH_PER_REDD.name, text

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        reaches, days = season.redds, season.redd_days.size
        total = sum(reach.found for reach in reaches)
        main = [reach for reach in reaches if reach.found >= _MAIN_REACH * total > 0]
        rates = [r.counts / r.gaps if r.are_new else r.counts for r in main if r.days.size > 1]
        found = {
            "no_redds": total == 0,
            "single_survey": days == 1,
            "few_surveys": days < ENOUGH_SURVEYS,
            "no_rise": any(rate[0] > MOST_AT_AN_END * rate.max() for rate in rates),
            "no_tail": any(rate[-1] > MOST_AT_AN_END * rate.max() for rate in rates),
            "peak_last": any(rate[-1] == rate.max() for rate in rates),
            "reach_walked_once": days > 1 and any(r.days.size == 1 and r.found for r in reaches),
            "low_coverage": any(reach.coverage < ENOUGH_COVERAGE for reach in reaches),
        }
        return tuple(flag for flag, holds in found.items() if holds)

    def why_blank(self, result: Result) -> Sequence[str]:
        return [flag for flag in result.flags if flag in ("no_fish_per_redd", "no_redd_life")]

    def shared_variance(self, season: SeasonData) -> float:
        return shared_variance(season)

    def is_used(self, season: SeasonData, result: Result) -> bool:
        if result.estimate is None:
            return result.redds is not None
        return super().is_used(season, result)

    def rests_on(self, season: SeasonData, result: Result) -> str:
        days, reaches = season.redd_days.size, len(season.redds)
        return f"{counted(days, 'day')} of redd surveys" + f" in {reaches} reaches" * (reaches > 1)

    def difference(self, season: SeasonData, result: Result, usual: Result) -> str:
        is_model = (result.basis or result.method) == "redds"
        if is_model and result.diagnostics.get("known_seasons"):
            return "The known seasons adjust the stated fish per redd and net error."
        if (
            is_model
            and usual.method == "redd-sum"
            and (result.estimate or 0) > (usual.estimate or 0)
        ):
            missed = (t for flag, t in MISSED.items() if flag in result.flags and flag != "no_rise")
            cause = next((f"{text}. " for text in missed), "")
            return (
                f"{cause}The model adds the redds that were dug after the last survey of a reach."
            )
        return "The two methods draw different curves through the counts."

    def record_columns(
        self, season: SeasonData, surveyed: SeasonData, result: Result
    ) -> dict[str, Any]:
        per_redd = result.diagnostics.get("fish_per_redd")
        is_learnt = result.diagnostics.get("known_seasons") or is_calibrated(season)
        if is_learnt and result.estimate and result.redds:
            per_redd = result.estimate / result.redds
        return {"redds": result.redds, "redds_se": result.redds_se, "fish_per_redd": per_redd}
