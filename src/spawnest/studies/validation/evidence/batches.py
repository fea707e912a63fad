"""Divide the trials into batches, and estimate one batch beside the trapezoid."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from spawnest.analysis.estimating import estimate_season
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.studies.validation.evidence import trials
from spawnest.studies.validation.evidence.trials import Outcome


class Kind(NamedTuple):
    """A kind of batch: its function, and how many times that is called."""

    run: Callable[[int, FitOptions], Iterator[Outcome]]
    calls: int = 7
    """The calls in one batch. Two batches of seven go once through the 14 scoring series."""
    batches: tuple[int, int, int] = (1, 4, 16)
    """The batches at quick, standard and thorough effort."""


KINDS = {
    "weekly": Kind(trials.weekly),
    "stopped": Kind(trials.stopped),
    "pooled": Kind(trials.pooled),
    "sparse": Kind(trials.sparse),
    "carcasses": Kind(trials.carcasses),
    "known": Kind(trials.known),
    "collapse": Kind(trials.collapse),
    "pinks": Kind(trials.pinks, 1, (1, 2, 7)),
    "borrowed": Kind(trials.borrowed, 1, (1, 1, 1)),
    "kokanee": Kind(trials.kokanee, 1, (1, 1, 1)),
    "tenfold": Kind(trials.tenfold),
    "dense": Kind(trials.dense),
    "residents": Kind(trials.residents, batches=(1, 2, 8)),
    "leaving": Kind(trials.leaving, batches=(1, 2, 8)),
}
_EFFORTS: tuple[Effort, ...] = ("quick", "standard", "thorough")


def evidence_batches(effort: Effort) -> list[str]:
    """Return the names of all the batches at this effort, in the form KIND-NUMBER."""
    at = _EFFORTS.index(effort)
    return [f"{name}-{n}" for name, kind in KINDS.items() for n in range(kind.batches[at])]


def _rows(outcome: Outcome, number: int, options: FitOptions) -> Iterator[dict[str, object]]:
    """Yield a row for the outcome, and one for the trapezoid on the same live counts."""
    season = outcome.known.season
    case = {
        "trial": outcome.trial,
        "case": f"{number} {season.key}",
        "stream": season.key.stream,
        "species": season.key.species,
        "season": season.key.season,
        "surveys": season.days.size,
        "truth": outcome.known.truth,
        "saw_fish": outcome.result is not None,
    }
    live = replace(season, new_dead=None, dead=None, usual_peak=None)
    results = [estimate_season(live, "trapezoid", options)]
    if outcome.result and outcome.result.method != "trapezoid":
        results.append(outcome.result)
    for result in results:
        parts = ("method", "estimate", "lower", "upper", "level")
        found = {part: getattr(result, part) for part in parts}
        yield case | found | {"flags": ";".join(result.flags)}


def estimate_evidence_batch(name: str, options: FitOptions) -> pd.DataFrame:
    """Estimate one batch at quick effort, and return a row for each trial, season and method."""
    kind_name, batch = name.split("-")
    kind, quick = KINDS[kind_name], replace(options, effort="quick")
    return pd.DataFrame(
        row
        for number in range(int(batch) * kind.calls, (int(batch) + 1) * kind.calls)
        for outcome in kind.run(number, quick)
        for row in _rows(outcome, number, quick)
    )
