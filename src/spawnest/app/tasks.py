"""The work that the app runs in a background process. Each task yields its results one by one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from spawnest.analysis.results import estimate_seasons, result_of
from spawnest.api.fitting import fit_season
from spawnest.api.survey_power import compare_designs
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.design.own_stream import describe
from spawnest.design.power import Answer, Question, Trials
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.explanation import explain
from spawnest.evidence.live.warm_up import warm_up
from spawnest.plot_style import png
from spawnest.pooling.pool import fit_pool
from spawnest.reports.plots.power import draw_designs
from spawnest.reports.plots.season import draw_fit
from spawnest.reports.report import DrawnFit


@dataclass(frozen=True)
class Wanted:
    """A fit to make: the state-space fit of one season, or the pooled fit of several."""

    name: str
    seasons: Sequence[SeasonData]
    is_pool: bool
    options: FitOptions
    of_redds: bool = False
    """Whether to fit the seasons' redds instead."""


@dataclass(frozen=True)
class Fitted:
    """A finished fit. That of one season has a figure, and a pooled one has draws."""

    results: Mapping[SeasonKey, Result]
    drawn: DrawnFit | None = None
    log_fish: Mapping[SeasonKey, FloatArray] = field(default_factory=dict)


Fits = Mapping[str, Fitted]
"""The finished fits, each under the name of the `Wanted` that asked for it."""


def _fit_one(season: SeasonData, options: FitOptions) -> Fitted:
    fit, result = fit_season(season, options)
    return Fitted({season.key: result}, drawn=DrawnFit(png(draw_fit(fit)), explain(fit)))


def _fit_together(seasons: Sequence[SeasonData], options: FitOptions) -> Fitted:
    pool = fit_pool(seasons, options)
    results = {s.key: result_of(s, "pooled", options.level, pool.estimates[s.key]) for s in seasons}
    return Fitted(results, log_fish=pool.log_fish)


def get_ready() -> Iterator[bytes]:
    """Fit and draw an invented season, so that the user's first fit is as quick as later ones."""
    yield png(draw_fit(warm_up()))


def fit(wanted: Sequence[Wanted]) -> Iterator[tuple[str, Fitted]]:
    """Yield each fit with its name, as it finishes."""
    for one in wanted:
        if one.of_redds:
            results = estimate_seasons(one.seasons, ["redds"], one.options)
            yield one.name, Fitted({result.key: result for result in results})
        elif one.is_pool:
            yield one.name, _fit_together(one.seasons, one.options)
        else:
            yield one.name, _fit_one(one.seasons[0], one.options)


@dataclass(frozen=True)
class Plan:
    question: Question
    seed: int
    designs: list[Answer]
    census: Answer
    figure: bytes


def plan(question: Question, seed: int) -> Iterator[Plan]:
    found = compare_designs(Trials(question, seed))
    designs, census = found.designs, found.census
    yield Plan(question, seed, designs, census, png(draw_designs(designs, census, question.years)))


def describe_run(seasons: Sequence[SeasonData], seed: int) -> Iterator[Question]:
    yield describe(seasons, {}, seed)
