"""How carcasses take part in an analysis. The default model's filter fits them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spawnest.data.estimate import Result
from spawnest.data.season import CARCASS_COUNTS, Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.carcasses import RECOVERY
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.evidence.rules import Rules


class CarcassRules(Rules):
    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        found = {name: [getattr(one, name) for one in read.surveys] for name in CARCASS_COUNTS}
        return {name: np.array(own, float) for name, own in found.items() if set(own) - {None}}

    def has(self, season: SeasonData) -> bool:
        return season.carcasses is not None

    def doubts(self, read: Season, season: SeasonData) -> Iterator[tuple[str, str]]:
        if season.carcass_recovery is not None and season.new_dead is None and season.dead is None:
            text = (
                f"the season {season.key} has a carcass recovery but no counts of carcasses, so "
                "the recovery is not used. If the file has such counts, give their column the role "
                "new_dead."
            )
            yield RECOVERY.name, text

    def is_used(self, season: SeasonData, result: Result) -> bool:
        return self.has(season) and (result.basis or result.method) in (
            *FROM_THE_MODEL,
            *self.kind.methods,
        )

    def rests_on(self, season: SeasonData, result: Result) -> str:
        return "the carcasses"
