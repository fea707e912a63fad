"""How known seasons take part in an analysis."""

from collections.abc import Sequence

from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence.known import KNOWN
from spawnest.evidence.rules import Rules
from spawnest.messages import counted


class KnownRules(Rules):
    def has(self, season: SeasonData) -> bool:
        return season.known is not None

    def informs(self, season: SeasonData, series: Sequence[SeasonData]) -> bool:
        return any(map(self.has, series))

    def is_used(self, season: SeasonData, result: Result) -> bool:
        return result.basis == KNOWN or bool(result.diagnostics.get("known_seasons"))

    def rests_on(self, season: SeasonData, result: Result) -> str:
        if result.basis == KNOWN and season.known:
            source = season.known.source
            return f"a measured escapement ({source})" if source else "a measured escapement"
        return counted(int(result.diagnostics["known_seasons"] or 0), "known season")
