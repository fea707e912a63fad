"""Make the rows and the record from the outputs of a plan's tasks."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.metadata import version

from spawnest.analysis.checks import unused_evidence
from spawnest.analysis.planning import Plan
from spawnest.analysis.recommended import accounts_of, recommend
from spawnest.analysis.record.rows import record_row
from spawnest.analysis.results import (
    applies,
    apply_method,
    apply_to_series,
    apply_with_life,
    as_counted,
)
from spawnest.analysis.tasks import Output
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.record import Entry
from spawnest.data.season import BAD_ROW, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.catalogue import METHODS, RECOMMENDED
from spawnest.evidence.known import KNOWN
from spawnest.evidence.known.doubts import doubted_totals
from spawnest.evidence.rules import ResultBy, kinds_in


@dataclass(frozen=True)
class Finished:
    results: list[Result]
    """The rows that were asked for, in order of season."""
    computed: list[Result]
    """Those rows, and the others that the record and `recommended` needed."""
    record: list[Entry]
    """The number to report for each season. It is empty unless the request has notes."""
    warnings: list[str]
    """The doubtful known escapements, and the evidence that the reported methods leave unused."""
    log_fish: dict[SeasonKey, FloatArray]
    """The joint draws of log escapement of the seasons that the joint model estimated."""


class _Results:
    """The results of a plan's seasons. A method that needs no task is applied on request."""

    def __init__(self, plan: Plan, outputs: Iterable[Output]) -> None:
        self._plan, self._options = plan, plan.request.options
        self._found = {(r.key, r.method): r for output in outputs for r in output.results}
        self.doubts = doubted_totals(plan.seasons.values())

    def by(self, season: SeasonData, method: str) -> Result | None:
        """Return a season's result by a method, or None if there can be none."""
        if (season.key, method) not in self._found:
            self._found |= {(one.key, method): one for one in self._computed(season, method)}
        return self._found.get((season.key, method))

    def _computed(self, season: SeasonData, method: str) -> list[Result]:
        options, declared = self._options, METHODS[method]
        if season.is_blank:
            known = replace(recommend(season, options, lambda _: None), flags=(BAD_ROW,))
            empty = Result(
                *season.key, method, None, None, None, known.level, known.surveys, known.flags
            )
            return [known if method == RECOMMENDED else empty]
        if method == RECOMMENDED:
            return [self._recommend(season, partial(self._for_recommended, season))]
        if not applies(method, season):
            return [apply_method(season, method, options)]
        if declared.by_series and declared.is_formula:
            series = [one for one in self._plan.series[season.key[:3]] if applies(method, one)]
            return [*apply_to_series(series, method, options).results]
        found = apply_with_life(season, method, options) if declared.is_instant else None
        return [found] if found else []

    def _for_recommended(self, season: SeasonData, method: str) -> Result | None:
        """Return a result only if `recommended` has it whatever else is asked for."""
        planned, declared = self._plan.for_recommended[season.key], METHODS[method]
        is_there = method in planned or declared.is_formula or declared.is_index
        return self.by(season, method) if is_there else None

    def best_listed(self, season: SeasonData) -> Result:
        """Return the best result among the listed methods and those that take no time."""

        def listed(method: str) -> Result | None:
            is_there = method in self._plan.reads[season.key] or METHODS[method].is_instant
            return self.by(season, method) if is_there and not season.is_blank else None

        if not season.known and len(accounts := accounts_of(season, listed)) > 1:
            from spawnest.analysis.combined import combine

            return combine({season: accounts}, (), self._options).results[0]
        return self._recommend(season, listed)

    def _recommend(self, season: SeasonData, result_by: ResultBy) -> Result:
        found = recommend(season, self._options, result_by)
        doubted = ["known_doubted"] * (season.key in self.doubts)
        return replace(found, flags=(*found.flags, *doubted))

    def rows(self, season: SeasonData, methods: Iterable[str]) -> list[Result]:
        return [*filter(None, (self.by(season, method) for method in methods))]


def _entry(plan: Plan, results: _Results, season: SeasonData, notes: SeasonNotes) -> Entry:
    key, options = season.key, plan.request.options
    tried: Iterable[str] = ()
    if notes.method != RECOMMENDED:
        blank = Result(*key, notes.method, None, None, None, options.level, 0, ())
        chosen = results.by(season, notes.method) or blank
    elif key in plan.for_recommended:
        (chosen,), tried = results.rows(season, [RECOMMENDED]), plan.for_recommended[key]
    else:
        chosen, tried = results.best_listed(season), plan.reads[key]
        listed = list(plan.request.rows(season))
        if chosen.estimate is None and listed and all(METHODS[name].is_index for name in listed):
            # A user who asks only for indices wants one of them on record.
            chosen = results.by(season, listed[0]) or chosen
    usual, declared = results.by(season, notes.usual_method), METHODS[notes.usual_method]
    if declared.is_index and declared.is_instant and not season.is_blank:
        own = replace(options, expansion=notes.expansion or options.expansion)
        usual = as_counted(season, notes.usual_method, own)
    row = record_row(season, chosen, usual, notes, results.rows(season, tried))
    made_with = f"SpawnEst {_version()}, seed {options.seed} and {options.effort} effort"
    return Entry(row, season, notes.empty_days, made_with)


@cache
def _version() -> str:
    return version("spawnest")


def _reported(plan: Plan, record: Sequence[Entry]) -> dict[SeasonKey, Collection[str]]:
    """Return the methods that give the numbers of each season without `recommended`."""
    on_record = {entry.row.key: entry.row for entry in record}
    reported = dict[SeasonKey, Collection[str]]()
    for key, season in plan.seasons.items():
        row, listed = on_record.get(key), list(plan.reads[key])
        if season.is_blank or key in plan.for_recommended or (record and not row):
            continue
        if row is None:
            reported[key] = listed
        elif row.basis in METHODS:
            reported[key] = [row.basis]
        elif row.basis != KNOWN:
            reported[key] = [*listed, *(kind.defaults[0] for kind in kinds_in(season))]
    return reported


def draws_of(outputs: Iterable[Output]) -> dict[SeasonKey, FloatArray]:
    """Return each season's joint draws. Those from all its kinds of count replace the others."""
    ordered = sorted(outputs, key=lambda one: any(r.method == RECOMMENDED for r in one.results))
    return {key: draws for output in ordered for key, draws in output.log_fish.items()}


def finish(plan: Plan, outputs: Sequence[Output], only: Collection[SeasonKey] = ()) -> Finished:
    """Return the rows and the record, from the outputs of `plan.tasks`.

    No counts are fitted here. But if a list of methods leaves out `recommended`, the record joins
    the listed results of a season that has several kinds of count.

    With `only`, the other seasons are left out, and `plan.tasks_of(only)` are enough.
    """
    results, request = _Results(plan, outputs), plan.request
    seasons = [season for key, season in plan.seasons.items() if not only or key in only]
    record = [
        _entry(plan, results, season, request.notes.get(season.key, SeasonNotes()))
        for season in seasons
        if request.notes is not None
    ]

    def computed(season: SeasonData) -> list[Result]:
        methods = sorted(plan.reads[season.key], key=lambda method: method == RECOMMENDED)
        return results.rows(season, methods)

    return Finished(
        [row for season in seasons for row in results.rows(season, request.rows(season))],
        [row for season in seasons for row in computed(season)],
        record,
        [
            *(results.doubts[one.key].warning for one in seasons if one.key in results.doubts),
            *unused_evidence(seasons, _reported(plan, record)),
        ],
        draws_of(outputs),
    )
