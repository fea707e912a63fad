"""The work that the app runs in a background process. Each task yields its results one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from spawnest.api.fitting import fit_season
from spawnest.api.survey_power import compare_designs
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.design.own_stream import describe
from spawnest.design.power import Answer, Question, Trials
from spawnest.estimators.estimate import FitOptions
from spawnest.estimators.explanation import explain
from spawnest.estimators.pooling.pool import fit_pool
from spawnest.estimators.results import result_of
from spawnest.pipeline.multi_year_results import History, history_of
from spawnest.pipeline.settings import Settings
from spawnest.population.totals import records_of
from spawnest.reports.escapement import DrawnFit
from spawnest.reports.plots.power import draw_designs
from spawnest.reports.plots.season import draw_fit
from spawnest.reports.plots.style import png


@dataclass(frozen=True)
class Fitted:
    """The state-space fit of one season, or the pooled fit of all the seasons."""

    results: list[Result]
    drawn: DrawnFit | None = None
    history: History | None = None


def _fit_one(season: SeasonData, options: FitOptions) -> Fitted:
    fit, result = fit_season(season, options)
    return Fitted([result], drawn=DrawnFit(png(draw_fit(fit)), explain(fit)))


def _fit_together(seasons: Sequence[SeasonData], options: FitOptions) -> Fitted:
    pool = fit_pool(seasons, options)
    results = [result_of(s, "pooled", options.level, pool.estimates[s.key]) for s in seasons]
    (record,) = records_of({season.key: pool.log_fish.get(season.key) for season in seasons})
    return Fitted(results, history=history_of(record, results, Settings(level=options.level)))


def fit(
    wanted: Sequence[tuple[str, Sequence[SeasonData]]], options: FitOptions
) -> Iterator[tuple[str, Fitted]]:
    """Yield each fit as it finishes. An entry of `wanted` is a name and one or more seasons.

    One season is fitted by itself, and several are pooled.
    """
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
    found = compare_designs(Trials(question, seed))
    designs, census = found.designs, found.census
    yield Plan(question, seed, designs, census, png(draw_designs(designs, census, question.years)))


def describe_run(seasons: Sequence[SeasonData], seed: int) -> Iterator[Question]:
    yield describe(seasons, {}, seed)
