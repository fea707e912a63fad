"""The power of a survey design whose counts are fitted by the default model.

Fitting every year of every trial would take hours. So a few hundred simulated seasons are really
fitted, and their errors are resampled into all the trials. An error has two parts: one that the
years of a stream share, and one of the season's own. Each is resampled separately.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from spawnest.analysis.estimating import estimate_seasons
from spawnest.arrays import BoolArray, FloatArray, IntArray
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.design.power import Answer, Trials
from spawnest.design.simulated_surveys import with_half_a_fish
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known import ASSUMED_KNOWN_CV
from spawnest.parallel import on_cores
from spawnest.seeds import generator

MODELS = ("state-space", "recommended")
FITTED_SEASONS = 300
_LONGEST_SERIES, _BOOTSTRAPS = 15, 20


@dataclass(frozen=True)
class Design:
    """A year's evenly spaced surveys, the other evidence, and the method that uses them."""

    surveys: int
    spacing: float
    method: str
    carcass_recovery: float | None = None
    known_seasons: int = 0
    """The number of years, from the first, in which a weir also counts the fish."""


def fitted_years(trials: Trials) -> IntArray:
    """Return the years of a trial that are really fitted. A long series is thinned evenly."""
    years = trials.question.years
    return np.linspace(0, years - 1, min(years, _LONGEST_SERIES)).round().astype(int)


def fitted_errors(trials: Trials, design: Design, options: FitOptions, series: int) -> FloatArray:
    """Fit the first `series` trials, and return log(estimate / escapement): trials x years."""
    question, runs = trials.question, trials.runs
    rng = generator(trials.seed, "power", "model", design.surveys, design.spacing)
    days = trials.even_days(design.surveys, design.spacing).round()
    # If the stated values are wrong, the surveys count more or fewer fish-days for each fish.
    seen = replace(runs, escapement=runs.escapement * trials.stated_error)
    counts = np.ceil(with_half_a_fish(seen.count(days, rng)))
    weir = runs.escapement * rng.lognormal(0, ASSUMED_KNOWN_CV, runs.escapement.shape)
    recovery, ones = design.carcass_recovery, np.ones(design.surveys)
    dead = runs.new_carcasses(days, design.spacing, recovery, rng) if recovery else None
    life_sd = question.survey_life * math.hypot(question.survey_life_cv, question.stated_cv)

    def season(trial: int, year: int) -> SeasonData:
        return SeasonData(
            SeasonKey(f"trial {trial}", "", "", 2000 + year),
            *(days[trial, year], counts[trial, year], question.detection * ones, 0 * ones, ones),
            *(question.survey_life, life_sd),
            new_dead=None if dead is None else dead[trial, year],
            carcass_recovery=recovery,
            known=KnownEscapement(weir[trial, year]) if year < design.known_seasons else None,
        )

    def errors(trial: int) -> FloatArray:
        seasons = [season(trial, year) for year in years.tolist()]
        results = estimate_seasons(seasons, [design.method], replace(options, cores=1))
        fish = np.array([result.estimate or math.nan for result in results])
        return np.asarray(np.log(fish / runs.escapement[trial, years]))

    years = fitted_years(trials)
    return np.array(on_cores(errors, range(series), options.cores))


def _resampled(
    trials: Trials, errors: FloatArray, is_known: BoolArray, known: int, rng: np.random.Generator
) -> FloatArray:
    """Return an estimate for every trial and year, with errors that are drawn from `errors`."""
    truth = trials.runs.escapement
    found = rng.normal(0, ASSUMED_KNOWN_CV, truth.shape)
    if years := int((~is_known).sum()):
        fitted = np.where(np.isnan(errors), np.nanmean(errors), errors)[:, ~is_known]
        shared = fitted.mean(axis=1)
        own = (fitted - shared[:, None]).ravel() * math.sqrt(years / max(years - 1, 1))
        # A stream's mean error also holds the mean of its seasons' own errors, so it is shrunk.
        share = max(1 - own.var() / years / (shared.var() or 1), 0)
        shared = shared.mean() + (shared - shared.mean()) * math.sqrt(share)
        drawn = rng.choice(shared, (len(truth), 1)) + rng.choice(own, truth.shape)
        found[:, known:] = drawn[:, known:]
    return np.asarray(truth * np.exp(found))


def power_from(trials: Trials, design: Design, errors: FloatArray) -> Answer:
    """Return a design's power from its `fitted_errors`, and a bootstrap standard error."""
    rng, known = generator(trials.seed, "power", "errors"), design.known_seasons
    is_known, years = fitted_years(trials) < known, trials.question.years
    index = _resampled(trials, errors, is_known, known, rng)
    spacing = design.spacing if design.surveys > 1 else None
    answer = trials.answer(design.method, index, design.surveys, spacing)
    others = (
        _resampled(trials, rng.choice(errors, len(errors)), is_known, known, rng)
        for _ in range(_BOOTSTRAPS)
    )
    spread = float(np.std([trials.power(other, years) for other in others], ddof=1))
    return replace(
        answer,
        power_se=max(answer.power_se, spread),
        carcass_recovery=design.carcass_recovery,
        known_seasons=known,
    )


def model_power(trials: Trials, design: Design, options: FitOptions) -> Answer:
    """Return the power of one design, from about `FITTED_SEASONS` real fits."""
    series = math.ceil(FITTED_SEASONS / fitted_years(trials).size)
    return power_from(trials, design, fitted_errors(trials, design, options, series))
