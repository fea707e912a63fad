"""Read a file by its mapping, and draft whatever the mapping does not say.

Each reading of the file raises questions. If the cells settle one, or make one answer likely, that
answer edits the mapping and the file is read again. A question that stays open flags its seasons.
"""

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path, PurePath

from spawnest.data.season import CARCASS_COUNTS, OPEN_QUESTION, Season
from spawnest.errors import OUT_OF_MEMORY, InputError
from spawnest.messages import quoted
from spawnest.reading.account import Account
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.edits import Edits
from spawnest.reading.formats.files import check_size, read_content
from spawnest.reading.formats.sheet import Sheet
from spawnest.reading.layouts.titles import GIVEN_SEASON
from spawnest.reading.mapping.editing import edited
from spawnest.reading.mapping.loading import with_mapping
from spawnest.reading.only_carcasses import about_carcasses, carcasses_in
from spawnest.reading.options import ReadOptions, check_role
from spawnest.reading.questions.columns import TableColumns
from spawnest.reading.questions.names import ask_about_names
from spawnest.reading.questions.question import Question, Unanswered, Until
from spawnest.reading.questions.reaches import ask_about_methods, ask_about_reaches
from spawnest.reading.questions.running_totals import about_running_total
from spawnest.reading.questions.structure import (
    about_join,
    about_repeated_sheets,
    about_species_columns,
    about_weeks,
)
from spawnest.reading.questions.things_counted import ask_what_was_counted
from spawnest.reading.surveys.reader import Reading, read_sheets
from spawnest.reading.tables.finding import sheets_of
from spawnest.reading.trace import Trace, uses_of

_NO_OPTIONS = ReadOptions()
_MOST_READINGS = 6
_NEAR = timedelta(days=10)
"""A count may lie this far outside its season's surveys, as a round is dated on one day."""


@dataclass(frozen=True)
class Attempt:
    """One reading of a file by one mapping."""

    options: ReadOptions
    traces: Sequence[Trace]
    outcome: Reading | InputError
    questions: Sequence[Question]


@dataclass(frozen=True)
class Draft:
    settled: Attempt
    """The reading with the user's answers and those that the cells settle, but no assumed one."""
    outcome: Reading | InputError
    questions: Sequence[Question]
    """The open questions, with the one that matters most first."""

    def reading(self) -> Reading:
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


def _ask(
    sheets: Sequence[Sheet], name: str, options: ReadOptions, passes: Sequence[Findings]
) -> None:
    """Record the questions about the rows and columns that each pass has read."""
    traces = [one.trace for one in passes]
    for findings in passes:
        if (rows := findings.trace.rows) is None:
            continue
        table = findings.trace.tables[0]
        ask_about_names(rows.observations, findings)
        ask_about_reaches(rows.observations, table, findings)
        ask_about_methods(rows.observations, table, findings)
        for index, written in enumerate(findings.trace.written):
            TableColumns(index, uses_of(written, traces), options, findings).ask()
        if not table.kind:
            ask_what_was_counted(sheets, name, options, findings)


def _merged(questions: Iterable[Question]) -> list[Question]:
    """Return each question once, with all the counts that it is about."""
    found: dict[str, Question] = {}
    for one in questions:
        first = found.setdefault(key := repr([each.edit for each in one.answers[:2]]), one)
        if first is not one:
            visits = [*first.visits, *one.visits] if first.visits and one.visits else []
            found[key] = replace(first, visits=visits)
    return list(found.values())


def _without_live_fish(error: Reading | InputError | None, trace: Trace, name: str) -> InputError:
    """Return the error, which first says if the file has only carcasses. None means that it has."""
    tables = [table for table in trace.tables if not table.kind]
    fish = sum(carcasses_in(one, PurePath(name).stem, error is None) or 0 for one in tables)
    if isinstance(error, InputError) and not fish:
        return error
    text = f"{name}: it seems to hold carcasses, and no live fish. {about_carcasses(fish)}"
    return Unanswered(f"{text}\n{error}" if error else text, getattr(error, "questions", ()))


def _attempt(sheets: Sequence[Sheet], name: str, options: ReadOptions) -> Attempt:
    passes: list[Findings] = []
    outcome: Reading | InputError
    is_dead = options.cells in CARCASS_COUNTS
    try:
        outcome = read_sheets(
            sheets, name, replace(options, cells="") if is_dead else options, passes
        )
    except InputError as error:
        outcome = error
    trace, general = passes[0].trace if passes else Trace(), list[Question | None]()
    if is_dead or (isinstance(outcome, InputError) and not (trace.rows and trace.rows.counted)):
        outcome = _without_live_fish(None if is_dead else outcome, trace, name)
    if isinstance(outcome, Reading):
        _ask(sheets, name, options, passes)
        found = [question for findings in passes for question in findings.questions()]
        for role in {"new_dead", "new_redds"} - {*options.running_totals}:
            general.append(
                about_running_total(outcome.seasons, role, outcome.columns.get(role, ""))
            )
    else:
        found = list(outcome.questions) if isinstance(outcome, Unanswered) else []
        if trace.tables and not trace.tables[0].columns.has_date():
            general.append(about_weeks(sheets, options))
    if trace.tables:
        general += [about_join(sheets, trace, options), about_species_columns(trace, options)]
        general.append(None if options.sheets else about_repeated_sheets(trace.written))
    found = [*(replace(one, place=name) for one in general if one), *found]
    questions = [
        one for one in _merged(found) if one.until is Until.STOP or not one.is_answered(options)
    ]
    return Attempt(options, [one.trace for one in passes], outcome, questions)


def _flagged(seasons: Sequence[Season], questions: Sequence[Question]) -> Iterator[Season]:
    """Yield the seasons, with a flag on each that an open question can change."""
    by_series, flagged = defaultdict(list), set()
    for season in (season for season in seasons if season.visits):
        by_series[tuple(map(identity, season.key[:2]))].append((season.key, season.visits))
    for question in questions:
        own = {
            key
            for names, day in set(question.visits)
            for key, visits in by_series[tuple(map(identity, names[:2]))]
            if visits[0].date - _NEAR <= day <= visits[-1].date + _NEAR
            and identity(names[2]) in ("", identity(key.survey_type) or identity(names[2]))
        }
        flagged |= own or {season.key for season in seasons}
    for season in seasons:
        yield (
            replace(season, flags=(*season.flags, OPEN_QUESTION))
            if season.key in flagged
            else season
        )


def _unused_options(attempt: Attempt, given: ReadOptions, name: str) -> Iterator[str]:
    """Yield a warning for a season or a new name that the file has no use for."""
    tables = [table for trace in attempt.traces for table in trace.tables]
    reasons = " ".join(why for table in tables for why in table.columns.reasons.values())
    if given.season and GIVEN_SEASON not in reasons and "week" not in reasons:
        yield f"{name}: the season {given.season} is not used, as the dates have their own years."
    elif given.season and given.mapping:
        yield (
            f"{name}: the dates have no year, so the season {given.season} is taken. If the file "
            "is of another year, give --season YEAR."
        )
    renamed = {old for trace in attempt.traces for old in trace.renamed}
    for old in () if given.mapping else sorted(given.rename.keys() - renamed):
        yield f"{name}: no stream, species, survey type or reach has the old name {quoted(old)}."


def _as_warning(question: Question) -> Question:
    """Return a question about a file that is read as it always was, whatever is likely."""
    return question if question.until is Until.AS_READ else replace(question, until=Until.STOP)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the collector, which would look through all the rows of a large file many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_garbage_collection()
def draft(content: bytes, name: str, options: ReadOptions, edits: Edits | None = None) -> Draft:
    """Read a file as far as it can be read. `options` must already hold its mapping."""
    check_size(len(content), name)
    for role in options.columns:
        check_role(role)
    sheets = sheets_of(content, Findings(name), edits)
    settled = attempt = _attempt(sheets, name, options)
    applied: list[Question] = []
    for _ in range(0 if options.as_before else _MOST_READINGS):
        sure = [one for one in attempt.questions if one.until is Until.SETTLED]
        if not (likely := sure or [one for one in attempt.questions if one.until is Until.ASSUMED]):
            break
        # An answer that changes the shape of the table makes the other questions out of date.
        likely = likely[:1] if likely[0].reshapes else likely
        changed = attempt.options
        for question in likely:
            changed = edited(changed, question.answers[0].edit)
        again = _attempt(sheets, name, changed)
        if isinstance(again.outcome, InputError) and isinstance(attempt.outcome, Reading):
            break
        applied, attempt = [*applied, *likely], again
        settled = attempt if all(one.until is Until.SETTLED for one in applied) else settled
    assumed = [one for one in applied if one.until is Until.ASSUMED]
    questions = sorted(
        [*assumed, *map(_as_warning, attempt.questions)], key=lambda one: -one.change
    )
    stops = [one for one in attempt.questions if one.until is Until.STOP]
    if isinstance(outcome := attempt.outcome, InputError) or (stops and not options.as_before):
        return Draft(settled, _refusal(outcome, stops, assumed), [*stops, *assumed])
    its_mapping = f" This file's mapping is {options.mapping}." * bool(options.mapping)
    seasons = outcome.seasons if options.as_before else tuple(_flagged(outcome.seasons, questions))
    decided = [
        f"{one.text[0].upper()}{one.text[1:]} So {one.answers[0].meaning}."
        for one in applied
        if one not in assumed
    ]
    reading = replace(
        outcome,
        seasons=seasons,
        warnings=(
            *(f"{one}{its_mapping}" for one in questions),
            *_unused_options(attempt, options, name),
            *outcome.warnings,
        ),
        layout=(*outcome.layout, *decided),
        questions=tuple(questions),
        account=Account(sheets, attempt.traces, attempt.options),
    )
    return Draft(settled, reading, questions)


def _refusal(
    outcome: Reading | InputError, stops: Sequence[Question], assumed: Sequence[Question]
) -> InputError:
    """Return the error. A question about the file's shape takes the place of later errors."""
    own = getattr(outcome, "questions", ()) if isinstance(outcome, InputError) else ()
    others = [one for one in stops if not any(one.answers == x.answers for x in own)]
    if not (stops or assumed):
        assert isinstance(outcome, InputError)
        return outcome
    lines = [*map(str, others)] or [str(outcome)]
    return Unanswered("\n".join([*lines, *map(str, assumed)]), [*stops, *assumed])


def read_survey_bytes(
    content: bytes, name: str, options: ReadOptions = _NO_OPTIONS, edits: Edits | None = None
) -> Reading:
    """Read a text table or a workbook. Its content tells the format, and `name` is for messages.

    Raises `InputError` with all its problems.
    """
    try:
        return draft(content, name, options, edits).reading()
    except MemoryError:
        raise InputError(f"{name}: {OUT_OF_MEMORY}") from None


def read_surveys(path: Path, options: ReadOptions = _NO_OPTIONS) -> Reading:
    """As `read_survey_bytes`, for a file and its mapping."""
    return read_survey_bytes(read_content(path), str(path), with_mapping(options, path))
