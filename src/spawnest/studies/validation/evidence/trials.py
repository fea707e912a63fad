"""Estimate seasons with and without each kind of evidence.

A trial is one kind of season with one kind of evidence. Each function here takes the number of a
stream, or of a repeat, and yields the results of one or more trials for it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from spawnest.analysis.estimating import Kept, estimate_season
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.studies.validation.designs import YEARS, stream_years, years_before_a_collapse
from spawnest.studies.validation.evidence import borrowed_series, hard_seasons
from spawnest.studies.validation.pooling import pooled_results
from spawnest.studies.validation.weir_series import KnownSeason, kokanee_series

RESIDENTS, LEAVE_ALIVE = 0.25, 0.5
"""The residents as a share of the run's peak, and the share of the run that leaves alive."""
_FEW_YEARS = 3
"""The years of each stream that the smaller trials use, to save time."""


class Outcome(NamedTuple):
    """The result of one trial for one season. It has no result if no survey saw a fish."""

    trial: str
    known: KnownSeason
    result: Result | None


def _changed(seasons: Iterable[KnownSeason], **changes: float | None) -> list[KnownSeason]:
    fields: dict[str, Any] = changes
    return [replace(known, season=replace(known.season, **fields)) for known in seasons]


def _years(design: str, number: int, options: FitOptions, **fish: float) -> list[KnownSeason]:
    """Return the years of a scoring stream, without their usual peak."""
    return _changed(stream_years(design, number, options.seed, False, **fish), usual_peak=None)


def _alone(
    trial: str, seasons: Iterable[KnownSeason], options: FitOptions, method: str = "state-space"
) -> Iterator[Outcome]:
    for known in seasons:
        saw_fish = known.season.counts.any()
        result = estimate_season(known.season, method, options) if saw_fish else None
        yield Outcome(trial, known, result)


def _from_pool(trial: str, known: KnownSeason, pool: Mapping[SeasonKey, Result]) -> Outcome:
    return Outcome(trial, known, pool[known.season.key] if known.season.counts.any() else None)


def _with_known_seasons(
    trial: str,
    years: Sequence[KnownSeason],
    splits: Iterable[tuple[Sequence[int], Sequence[int]]],
    options: FitOptions,
) -> Iterator[Outcome]:
    """Pool the years once for each split, which lists the years to reveal and those to score."""
    kept: Kept = {}
    for revealed, scored in splits:
        seasons = [
            replace(one.season, known=KnownEscapement(one.truth) if at in revealed else None)
            for at, one in enumerate(years)
        ]
        pool = pooled_results(seasons, options, kept)
        yield from (_from_pool(trial, years[at], pool) for at in scored)


def weekly(number: int, options: FitOptions) -> Iterator[Outcome]:
    yield from _alone("weekly", _years("weekly", number, options), options)


def stopped(number: int, options: FitOptions) -> Iterator[Outcome]:
    yield from _alone("stopped", _years("stopped", number, options), options)
    yield from _alone("stopped_peak", stream_years("stopped", number, options.seed), options)


def pooled(number: int, options: FitOptions) -> Iterator[Outcome]:
    """Pool each stopped season with the stream's seven other seasons, which are weekly."""
    whole = [known.season for known in _years("weekly", number, options)]
    kept: Kept = {}
    for known in _years("stopped", number, options):
        cut = known.season
        seasons = [cut if season.key == cut.key else season for season in whole]
        pool = pooled_results(seasons, options, kept)
        yield _from_pool("stopped_pooled", known, pool)


def sparse(number: int, options: FitOptions) -> Iterator[Outcome]:
    yield from _alone("sparse_peak", stream_years("sparse", number, options.seed), options)


def carcasses(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = _years("borrowed", number, options)
    yield from _alone("carcasses", years, options)
    yield from _alone("no_carcasses", _changed(years[:_FEW_YEARS], new_dead=None), options)


def known(number: int, options: FitOptions) -> Iterator[Outcome]:
    """Score each season of design B in a pool in which two of the other seasons are known."""
    splits = [((0, 1), range(2, YEARS)), ((YEARS - 2, YEARS - 1), (0, 1))]
    yield from _with_known_seasons("known", _years("borrowed", number, options), splits, options)


def collapse(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = years_before_a_collapse(number, options.seed)
    yield from _with_known_seasons("collapse", years, [(range(10), [10])], options)


def pinks(number: int, options: FitOptions) -> Iterator[Outcome]:
    """Score the pink salmon on foot. Each `number` walks on another day of the week."""
    first = 3 * number % 7
    summed = borrowed_series.pinks_on_foot(first=first)
    one_day = borrowed_series.pinks_on_foot(first=first, summed=False)
    yield from _alone("foot_carcasses", summed, options)
    yield from _alone("foot_one_day", one_day, options)
    yield from _alone("foot", _changed(summed, new_dead=None), options)
    narrow = borrowed_series.pinks_on_foot(borrowed_series.NARROW_CVS, first)
    yield from _alone("foot_narrow", _changed(narrow, new_dead=None), options, "trapezoid")


def borrowed(_: int, options: FitOptions) -> Iterator[Outcome]:
    """Score the aerial pink salmon and the kokanee with borrowed values."""
    for name, series in (
        ("air", borrowed_series.aerial_pinks),
        ("kokanee", borrowed_series.kokanee),
    ):
        yield from _alone(name, series(), options)
        yield from _alone(
            f"{name}_narrow", series(borrowed_series.NARROW_CVS), options, "trapezoid"
        )


def kokanee(_: int, options: FitOptions) -> Iterator[Outcome]:
    """Score each kokanee season with a wrong life and no detection, with the others known."""
    years = kokanee_series(Assumptions.of(survey_life=12.0))
    places = range(len(years))
    splits = [([other for other in places if other != at], [at]) for at in places]
    yield from _with_known_seasons("kokanee_known", years, splits, options)


def tenfold(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = _years("weekly", number, options)[:_FEW_YEARS]
    yield from _alone("tenfold", map(hard_seasons.with_tenfold_count, years), options)


def dense(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = hard_seasons.densely_surveyed(number, options.seed)[:_FEW_YEARS]
    yield from _alone("dense", years, options)
    yield from _alone("daily", [hard_seasons.long_run_counted_daily(number, options.seed)], options)


def residents(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = _years("weekly", number, options, residents=RESIDENTS)[:_FEW_YEARS]
    yield from _alone("residents", years, options)
    yield from _alone("residents_unstated", _changed(years, residents=0.0), options)


def leaving(number: int, options: FitOptions) -> Iterator[Outcome]:
    years = _years("borrowed", number, options, leave_alive=LEAVE_ALIVE)[:_FEW_YEARS]
    yield from _alone("leaving", years, options)
    yield from _alone("leaving_unstated", _changed(years, leave_alive=0.0), options)
