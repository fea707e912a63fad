"""Estimate a real set with some of its totals hidden, by `recommended` and by the spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
import pandas as pd

from spawnest.analysis.estimating import Kept, estimate_season, estimate_seasons
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.evidence.catalogue import RECOMMENDED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.rules import main_kind
from spawnest.seeds import generator
from spawnest.studies.validation.scoreboard.real_sets import SETS
from spawnest.studies.validation.study import scored_row
from spawnest.studies.validation.weir_series import KnownSeason

KNOWLEDGE = {"none": "No known season", "others": "The others known", "three": "Three known"}
SPREADSHEET = "spreadsheet"
_FOLDS, _FEW, _DRAWS = 6, 3, 3


def scoreboard_batches() -> list[str]:
    return [f"{name}-{knowledge}" for name in SETS for knowledge in KNOWLEDGE]


def known_places(groups: Sequence[Sequence[int]], knowledge: str, seed: int) -> list[set[int]]:
    """Return the places of the seasons whose totals are given, for each round.

    A group is the seasons that share a factor. One with over six is hidden a sixth at a time.
    """
    if knowledge == "none":
        return [set()]
    if knowledge == "others":
        return [
            {at for own in groups for turn, at in enumerate(own) if turn % _FOLDS != fold}
            for fold in range(min(_FOLDS, max(map(len, groups))))
        ]
    rng = generator(seed, "scoreboard")
    return [
        {int(at) for own in groups for at in rng.choice(own, _FEW, replace=False)}
        for _ in range(_DRAWS)
    ]


def _index(season: SeasonData) -> float:
    """Return what an agency multiplies by a factor: the peak count, or the sum of the redds.

    With new carcasses it is the Fraser River's index, the peak of live fish plus carcasses so far.
    """
    if season.new_dead is not None:
        return float((season.counts + np.nancumsum(season.new_dead)).max())
    return float(season.counts.max()) if season.has_live else sum(r.found for r in season.redds)


def spreadsheet_row(
    scored: KnownSeason, known: Sequence[KnownSeason], options: FitOptions
) -> dict[str, object]:
    """Return the index times the mean factor of the `known` seasons, or else the usual method."""
    usual = estimate_season(scored.season, main_kind(scored.season).defaults[0], options)
    if known:
        fish = _index(scored.season) * fmean(one.truth / _index(one.season) for one in known)
        usual = replace(usual, estimate=fish, lower=None, upper=None, flags=())
    return scored_row(scored, replace(usual, method=SPREADSHEET))


def _rows(name: str, knowledge: str, options: FitOptions) -> Iterator[dict[str, object]]:
    real, groups = SETS[name].seasons(), defaultdict(list)
    for at, one in enumerate(real):
        groups["" if SETS[name].across_streams else one.season.key.stream].append(at)
    kept: Kept = {}
    for turn, given in enumerate(known_places([*groups.values()], knowledge, options.seed)):
        seasons = [
            replace(one.season, known=KnownEscapement(one.truth) if at in given else None)
            for at, one in enumerate(real)
        ]
        results = {r.key: r for r in estimate_seasons(seasons, [RECOMMENDED], options, kept)}
        for own in groups.values():
            known = [real[at] for at in own if at in given]
            for at in (at for at in own if at not in given):
                case = {"dataset": name, "surveys": knowledge, "case": f"{turn} {at}"}
                yield case | scored_row(real[at], results[real[at].season.key])
                yield case | spreadsheet_row(real[at], known, options)


def estimate_scoreboard_batch(batch: str, options: FitOptions) -> pd.DataFrame:
    """Return two rows for each hidden total. The column `surveys` says which totals were given."""
    name, knowledge = batch.split("-")
    return pd.DataFrame(_rows(name, knowledge, options))
