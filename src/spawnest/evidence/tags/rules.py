"""How the two kinds of tagging study take part in an analysis."""

from collections.abc import Sequence
from typing import Any

from spawnest.data.estimate import Result
from spawnest.data.reaches import ReachCounts
from spawnest.data.season import ReachCount, Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.reach_values import arrays_of
from spawnest.evidence.rules import Rules
from spawnest.evidence.tags.chapman import sum_of
from spawnest.evidence.tags.histories import SLIPS, as_counted, histories_of
from spawnest.messages import counted

_MOST_AT_AN_END = 0.1
_SHORTCOMINGS = {
    "few_recaptures": "few tags were found again",
    "tags_began_late": "the surveys began late",
    "tags_ended_early": "the surveys ended early",
}


class _TagRules(Rules):
    def _own(self, read: Season) -> list[ReachCount]:
        return [one for one in read.reach_counts if one.kind == self.kind.name]

    def grade(self, season: SeasonData, result: Result) -> tuple[int, str]:
        if faults := [text for flag, text in _SHORTCOMINGS.items() if flag in result.flags]:
            return 3, f"Mark-recapture is type 2 at best, and here {' and '.join(faults)}."
        return 2, "Type 2 holds only if no tags were lost, and every fish was as easy to find."


class CarcassTagRules(_TagRules):
    index_name = "carcasses found"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        finds = self._own(read)
        return {"counted": as_counted(finds, read.key.season)} if finds else {}

    def reaches(self, season: SeasonData) -> Sequence[ReachCounts]:
        return season.counted.get("found", ())

    def as_cells(self, count: ReachCount) -> dict[str, Any]:
        return {**count.counts, "tag": count.reach}

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        new = histories_of(season).new
        found = {
            "tags_began_late": new[0] > _MOST_AT_AN_END * new.sum(),
            "tags_ended_early": new[-1] > _MOST_AT_AN_END * new.sum(),
            "found_after_chop": SLIPS in self.reaches(season)[0].values,
        }
        return tuple(flag for flag, holds in found.items() if holds)

    def index(self, season: SeasonData) -> float:
        return self.fewest_fish(season)

    def fewest_fish(self, season: SeasonData) -> float:
        return float(histories_of(season).carcasses.sum())

    def rests_on(self, season: SeasonData, result: Result) -> str:
        return f"{counted(self.days(season).size, 'survey')} of tagged carcasses"


class ClosedStudyRules(_TagRules):
    index_name = "fish examined"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        own, found = self._own(read), {}
        for name in dict.fromkeys(name for one in own for name in one.counts):
            used = [one for one in own if name in one.counts]
            arrays = arrays_of(used, name, read.key.season)
            found[name] = (ReachCounts("", *arrays, values=dict(own[0].values)),)
        return {"counted": found}

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        return ()

    def index(self, season: SeasonData) -> float:
        return sum_of(season, "examined")

    def fewest_fish(self, season: SeasonData) -> float:
        seen = sum_of(season, "marked") + sum_of(season, "examined") - sum_of(season, "recaptured")
        return max(seen, sum_of(season, "new_dead"))

    def rests_on(self, season: SeasonData, result: Result) -> str:
        marked, examined, both = (sum_of(season, one.name) for one in self.kind.columns)
        return f"{both:,.0f} recaptures of {marked:,.0f} marked fish among {examined:,.0f} examined"
