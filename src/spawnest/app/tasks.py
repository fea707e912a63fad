"""What runs in the background. Each task yields its results as they come."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.design.own_stream import describe
from spawnest.design.power import SPACINGS, SURVEYS, Answer, Question, Trials
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.explanation import explain
from spawnest.estimators.pooling.pool import fit_pool
from spawnest.estimators.results import result_of
from spawnest.estimators.state_space import state_space
from spawnest.pipeline.multi_year_results import History, history_of
from spawnest.pipeline.settings import Settings
from spawnest.population.totals import records_of
from spawnest.reports.escapement import DrawnFit
from spawnest.reports.plots.power import draw_designs
from spawnest.reports.plots.season import draw_fit
from spawnest.reports.plots.style import png


@dataclass(frozen=True)
class Fitted:
    """One season's state-space fit, or the pool of them all."""

    results: list[Result]
    drawn: DrawnFit | None = None
    history: History | None = None


def _fit_one(season: SeasonData, options: FitOptions) -> Fitted:
    fit = state_space.fit(season, options)
    found = state_space.summarise(season, options, fit.ends, fit.profile)
    result = result_of(season, state_space.name, options.level, found)
    return Fitted([result], drawn=DrawnFit(png(draw_fit(fit)), explain(fit)))


def _fit_together(seasons: Sequence[SeasonData], options: FitOptions) -> Fitted:
    pool = fit_pool(seasons, options)
    results = [result_of(s, "pooled", options.level, pool.estimates[s.key]) for s in seasons]
    (record,) = records_of({season.key: pool.log_fish.get(season.key) for season in seasons})
    return Fitted(results, history=history_of(record, results, Settings(level=options.level)))


def fit(
    wanted: Sequence[tuple[str, Sequence[SeasonData]]], options: FitOptions
) -> Iterator[tuple[str, Fitted]]:
    """Each entry is a name for the result, and one season to fit or several to pool."""
    for name, seasons in wanted:
        one = len(seasons) == 1
        yield name, _fit_one(seasons[0], options) if one else _fit_together(seasons, options)


@dataclass(frozen=True)
class Plan:
    question: Question
    seed: int
    designs: list[Answer]
    census: Answer
    figure: bytes


def plan(question: Question, seed: int) -> Iterator[Plan]:
    trials = Trials(question, seed)
    designs, census = list(trials.even_designs(SURVEYS, SPACINGS)), trials.census()
    yield Plan(question, seed, designs, census, png(draw_designs(designs, census, question.years)))


def describe_run(seasons: Sequence[SeasonData], seed: int) -> Iterator[Question]:
    yield describe(seasons, {}, seed)
