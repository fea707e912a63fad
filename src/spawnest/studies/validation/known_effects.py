"""Test whether pooling recovers known covariate effects, zero effects and a known decline."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spawnest.analysis.estimating import analyse, compute
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.data.choices import Affects
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.population.totals import records_of
from spawnest.population.trends import Threshold, trends_of
from spawnest.seeds import generator
from spawnest.studies.validation.covariate_runs import simulate_stream_with_covariates

_EFFECTS: dict[str, dict[Affects, float]] = {
    "some": {"arrivals": 0.5, "mortality": 0.3, "detection": 0.3},
    "none": {"arrivals": 0.0, "mortality": 0.0, "detection": 0.0},
}
_DECLINE, _STREAMS_IN_BATCH = 0.4, 12
_BATCHES: dict[Effort, int] = {"quick": 1, "standard": 2, "thorough": 8}

Found = tuple[str, float, float | None, float | None, float | None]
"""The name of a quantity, its true value, its estimate, and its lower and upper limits."""


def effect_batches(effort: Effort) -> list[str]:
    """Return the names of all the batches at this effort, in the form KIND-NUMBER.

    The decline gets four times as many batches, because it is faster to fit and its estimate is
    noisier.
    """
    sizes = dict.fromkeys(_EFFECTS, _BATCHES[effort]) | {"decline": 4 * _BATCHES[effort]}
    return [f"{kind}-{n}" for kind, size in sizes.items() for n in range(size)]


def _effects(kind: str, options: FitOptions, rng: np.random.Generator) -> list[Found]:
    known, covariates = simulate_stream_with_covariates(_EFFECTS[kind], 8, rng)
    seasons = [one.season for one in known]
    request = Request(exactly("pooled"), options, None, {seasons[0].key.species: covariates}, False)
    found = compute(plan(seasons, request).tasks)[0].effects
    return [
        (f"Effect on {e.affects}", truth, e.effect / e.sd, e.lower / e.sd, e.upper / e.sd)
        for e, truth in zip(found, _EFFECTS[kind].values(), strict=True)
    ]


def _decline(options: FitOptions, rng: np.random.Generator) -> list[Found]:
    known, _ = simulate_stream_with_covariates({}, 11, rng, rate=(1 - _DECLINE) ** 0.1 - 1)
    found = analyse([one.season for one in known], Request(exactly("pooled"), options))
    (record,) = records_of(found.log_fish)
    (trend,) = trends_of(record, options.level, Threshold())
    a, b, c = (r and (1 + r) ** 10 - 1 for r in (trend.rate, trend.lower, trend.upper))
    return [("Change in ten years", -_DECLINE, a, b, c)]


def estimate_effect_batch(name: str, options: FitOptions) -> pd.DataFrame:
    """Simulate and fit one batch of streams, and return each estimate beside its true value."""
    kind, quick, rows = name.split("-")[0], replace(options, effort="quick"), []
    for number in range(_STREAMS_IN_BATCH):
        rng = generator(options.seed, "known effects", name, number)
        rows += _effects(kind, quick, rng) if kind in _EFFECTS else _decline(quick, rng)
    return pd.DataFrame(rows, columns=["quantity", "truth", "estimate", "lower", "upper"])


def summarise_effects(found: pd.DataFrame) -> pd.DataFrame:
    """Return the median estimate and the interval coverage for each quantity and true value.

    The column `reported` is the proportion of the intervals that exclude zero.
    """
    scored = found.assign(
        covered=(found.lower <= found.truth) & (found.truth <= found.upper),
        reported=found.lower * found.upper > 0,
    )
    return scored.groupby(["quantity", "truth"], sort=False, as_index=False).agg(
        streams=("estimate", "size"),
        median=("estimate", "median"),
        coverage=("covered", "mean"),
        reported=("reported", "mean"),
    )
