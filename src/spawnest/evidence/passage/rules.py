"""How passage takes part in an analysis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spawnest.data.estimate import Result
from spawnest.data.reaches import ReachCounts
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.passage import REMOVALS
from spawnest.evidence.passage.counts import COVERAGE, passage_of
from spawnest.evidence.passage.reading import IS_INDIRECT
from spawnest.evidence.reach_values import arrays_of, counts_by_reach
from spawnest.evidence.rules import MOST_AT_AN_END, Rules
from spawnest.messages import counted

_LEAST_COUNTED = {1: 0.95, 2: 0.8, 3: 0.5}
"""The share of the run that each type of estimate needs to have been counted."""
_DAYS_AT_AN_END = 3


class PassageRules(Rules):
    index_name = "fish counted as they passed"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        if not (own := counts_by_reach(read, self.kind).get("")):
            return {}
        days, fish = arrays_of(own, "passage", read.key.season)
        values = {name: 1.0 for name in own[0].values if all(name in x.values for x in own)}
        columns = {
            "share_counted": ([one.counts.get("share_counted", 1.0) for one in own], 1),
            "passage_sd": ([one.counts.get("passage_sd", 0.0) for one in own], 0),
            COVERAGE: ([one.coverage or 1.0 for one in own], 1),
        }
        found = {
            name: (ReachCounts("", days, np.array(numbers, float)),)
            for name, (numbers, usual) in columns.items()
            if set(numbers) != {usual}
        }
        return {"counted": {"passage": (ReachCounts("", days, fish, values=values),), **found}}

    def reaches(self, season: SeasonData) -> Sequence[ReachCounts]:
        return season.counted.get("passage", ())

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        own = passage_of(season)
        # An end is at most a fifth of the count, so that it does not reach a short run's peak.
        days = np.clip(own.days.size // 5, 1, _DAYS_AT_AN_END)
        sums = np.convolve(own.daily.fish, np.ones(days), "valid")
        is_high = (sums[[0, -1]] > MOST_AT_AN_END * sums.max()) & (not own.is_whole)
        found = {
            "no_rise": is_high[0],
            "no_tail": is_high[1],
            "time_sampled": own.watched.min() < 1,
        }
        return tuple(flag for flag, holds in found.items() if holds)

    def index(self, season: SeasonData) -> float:
        return max(float(passage_of(season).fish.sum()), 0.0)

    def fewest_fish(self, season: SeasonData) -> float:
        removed, sd = (season.value(one.name) or 0 for one in REMOVALS.with_sd())
        return max(float(passage_of(season).seen.sum()) - removed - 3 * sd, 0.0)

    def shared_variance(self, season: SeasonData) -> float:
        return 0.0

    def rests_on(self, season: SeasonData, result: Result) -> str:
        return f"{counted(self.days(season).size, 'day')} of passage counts"

    def difference(self, season: SeasonData, result: Result, usual: Result) -> str:
        if (result.estimate or 0) < (usual.estimate or 0) and season.value(REMOVALS.name):
            return "The estimate leaves out the fish that were removed above the counting site."
        return "The estimate adds fish for the days that were not counted."

    def _counted_share(self, season: SeasonData, result: Result) -> float:
        """Return the share of the run that passed on counted days. A sum cannot see its ends."""
        own, filled = passage_of(season), result.diagnostics.get("filled_share")
        fish, removed = float(own.fish.sum()), season.value(REMOVALS.name) or 0
        if filled is not None:
            return (
                min(fish / ((result.estimate or 0) + removed), 1)
                if fish > 0 and result.estimate
                else 1 - filled
            )
        share = min(fish / whole, 1) if (whole := own.with_lines.fish.sum()) > 0 else 1.0
        missed_an_end = not {"no_rise", "no_tail"}.isdisjoint(self.weaknesses(season))
        return min(share, _LEAST_COUNTED[3]) if missed_an_end else share

    def grade(self, season: SeasonData, result: Result) -> tuple[int, str]:
        share = self._counted_share(season, result)
        grade = next((one for one, least in _LEAST_COUNTED.items() if share >= least), 4)
        reason = f"About {share:.0%} of the run passed on days that were counted."
        if "filled_share" not in result.diagnostics and share == _LEAST_COUNTED[3]:
            reason = "The counts missed the start or the end of the run."
        if grade > 1:
            return grade, f"{reason} Type {grade - 1} needs {_LEAST_COUNTED[grade - 1]:.0%}."
        if passage_of(season).watched.min() < 1 or IS_INDIRECT in self.reaches(season)[0].values:
            return 2, f"{reason} Sampled hours, sonar and traps are type 2 at best."
        return 1, f"{reason} Type 1 holds only if no fish could get past unseen."

    def record_columns(
        self, season: SeasonData, surveyed: SeasonData, result: Result
    ) -> dict[str, Any]:
        if not self.is_used(season, result) or "filled_share" not in result.diagnostics:
            return {}
        lines = max(float(passage_of(season).with_lines.fish.sum()), 0)
        return {"filled_share": 1 - self._counted_share(season, result), "passage_linear": lines}
