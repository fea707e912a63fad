"""Read a table of sampled fish, with a row for each fish or for each group of fish."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice
from statistics import median_low
from typing import NamedTuple

from spawnest.data.limits import FIRST_YEAR, HEADER_SEARCH_ROWS, LAST_YEAR, OLDEST_AGE
from spawnest.data.season import day_number
from spawnest.data.season_data import SeasonData
from spawnest.evidence.rules import survey_days
from spawnest.evidence.samples import FEMALE, HATCHERY, JACK, MALE, NATURAL, SPAWNED, UNSPAWNED
from spawnest.evidence.samples.shares import Fish, Sample
from spawnest.evidence.samples.values import with_sample
from spawnest.messages import listing, quoted
from spawnest.reading.annual.ages import total_ages
from spawnest.reading.annual.known_seasons import populations_meant
from spawnest.reading.cells.numbers import is_blank, read_numbers
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.mapping.cells import changes_of
from spawnest.reading.mapping.regions import cropped
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.dates import read_dates
from spawnest.reading.surveys.names import read_names
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.filters import parse_filters
from spawnest.reading.tables.finding import named_sheet, sheets_of
from spawnest.reading.tables.headers import role_rank
from spawnest.reading.tables.rows import Entry, is_summary
from spawnest.reading.tables.table import Table

TRAIT_HEADERS = {
    "sex": "sex|gender",
    "age": "(total)?age",
    "origin": "origin|(ad|adipose)(fin)?clip(ped)?|clipped",
    "spawned": "spawned|spawn(ing)?status",
}
_HEADERS = TRAIT_HEADERS | {
    "count": "count|n|(number|no)(of)?fish|fish",
    "year": "(run|return|spawn(ing)?|survey)?(year|yr)|season",
}
_ROLES = (*_HEADERS, "date", "stream", "species")
_YES, _NO = "1|10|y|yes|t|true", "0|00|n|no|f|false"
_WORDS = {
    "sex": {FEMALE: "f|females?|hen|jill", MALE: "m|males?|buck", JACK: "j|jacks?", "": "u"},
    "origin": {
        HATCHERY: f"{_YES}|h|hatchery|hor|(ad)?clip(ped)?|marked",
        NATURAL: f"{_NO}|w|wild|natural|nor|unclipped|unmarked",
        "": "u",
    },
    "spawned": {SPAWNED: f"{_YES}|spawned", UNSPAWNED: f"{_NO}|unspawned"},
}
_FURTHEST = 120
"""A sample belongs to the season whose counts come within this many days of its middle date."""


class SeasonSample(NamedTuple):
    stream: str
    species: str
    season: int | None
    fish: Sample
    middle: date | None = None


class _Read(NamedTuple):
    date: date
    count: float  # type: ignore[assignment]
    fish: Fish


def _rank(role: str, header: str) -> int | None:
    """Return how well a header matches a role. A vague one, such as `Site`, matches none."""
    if role in _HEADERS:
        return 0 if re.fullmatch(_HEADERS[role], compact(header)) else None
    rank = role_rank(role, header)
    return rank if rank in (0, 1, 2) else None


def _with_roles(columns: Columns, options: ReadOptions) -> Columns:
    chosen = {role: columns.named(name) for role, name in options.columns.items() if name}
    columns.positions = {role: found[0] for role, found in chosen.items() if found}
    for role in (role for role in _ROLES if role not in options.columns):
        ranks = [
            (rank, at)
            for at, header in enumerate(columns.headers)
            if at not in columns.positions.values() and (rank := _rank(role, header)) is not None
        ]
        columns.positions |= {role: min(ranks)[1]} if ranks else {}
    return columns


def _tables(content: bytes, options: ReadOptions, findings: Findings) -> Iterator[Table]:
    sheets = sheets_of(content, findings)
    if options.sheets and not any(sheet.delimiter for sheet in sheets):
        sheets = [named_sheet(sheets, options.sheets[0], findings)]
    for sheet in (cropped(one, options) for one in sheets if options.sheets or not one.hidden):
        rows = (row for row in sheet.rows() if row.number >= (options.header_row or 0))
        for row in islice(rows, HEADER_SEARCH_ROWS):
            columns = _with_roles(Columns([*map(tidy, row.cells)]), options)
            if columns.positions.keys() & TRAIT_HEADERS:
                yield Table(sheet, row.number, columns)
                break


def _table_of(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    for role in options.columns.keys() - {*_ROLES}:
        findings.refuse((), f"{quoted(role)} is no role of a sample. Use {listing(_ROLES)}.")
    if not (tables := [*_tables(content, options, findings)]):
        findings.refuse(
            (),
            f"it has no column for any of {listing([*TRAIT_HEADERS])}. Give a column one of these "
            f"headers, or name it with {findings.wording.column('sex') or 'a mapping'}.",
        )
    if tables[1:] and tables[0].sheet.name:
        names = listing([quoted(one.sheet.name) for one in tables])
        findings.refuse((), f"the sheets {names} each hold samples. Choose one with --sheet NAME.")
    columns = (table := max(tables, key=lambda one: len(one.columns.positions))).columns
    for role, name in options.columns.items():
        if name and role not in columns.positions:
            findings.refuse((), f"no column {quoted(name)}. Use one of {columns.listed()}.")
    is_of_redds = any(role_rank("redd_id", header) is not None for header in columns.headers)
    if is_of_redds and "age" in columns.positions.keys() - options.columns.keys():
        text = (
            "its rows are redds, so 'age' is not used. If it is a fish's, give --column age=NAME."
        )
        findings.warn("ages of redds", (), text)
        del columns.positions["age"]
    return table


def _entries(table: Table, options: ReadOptions, findings: Findings) -> list[Entry]:
    """Return the rows that pass the filters, without totals, notes and repeated headers."""
    columns, entries = table.columns, []
    filters = parse_filters(options.where, columns, findings, options.day_first, options.rename)
    for row in table.body():
        cells = table.cells(row)
        is_note = columns.width > 1 and not any(cells[1:]) and " " in cells[0]
        is_total = any(compact(x) in ("total", "totals") for x in cells) or (
            is_summary(cells[0]) and columns.positions.get("stream") != 0
        )
        is_kept = not any(one.rejects(cells[one.position]) for one in filters)
        if is_kept and not (is_note or is_total or cells == columns.headers):
            for role, at in columns.positions.items():
                for change in changes_of(role, options):
                    cells[at] = change(cells[at])
            entries.append(Entry(row.number, dict(enumerate(cells))))
    return entries


def _groups(
    role: str, cells: dict[int, str], options: ReadOptions, findings: Findings
) -> list[str]:
    """Return the group of each row, by the cells of one trait."""
    names = {identity(old): new for old, new in options.rename.items()}
    texts = {
        x: names.get(f"{role}:{identity(x)}") or names.get(identity(x), x) for x in cells.values()
    }
    found = {text: "" for text, new in texts.items() if is_blank(new)}
    if role == "age":
        ages = total_ages(texts.values())
        found |= {text: str(ages[new]) for text, new in texts.items() if new in ages}
        expected = f"a total age from 1 to {OLDEST_AGE}, or one like 1.3"
    else:
        for group, words in _WORDS[role].items():
            found |= {x: group for x, new in texts.items() if re.fullmatch(words, compact(new))}
        expected = " or ".join(filter(None, _WORDS[role]))
    for text in texts.keys() - found.keys():
        findings.error(
            f"unclear cells under {role}",
            [row for row, own in cells.items() if own == text],
            f"the {role} {quoted(text)} is not clear. Write {expected}, or say what it means, as "
            f"in --rename '{role}:{text[:30]}=unknown'.",
        )
    return [found.get(text, "") for text in cells.values()]


def _years(cells: dict[int, str], findings: Findings) -> list[int | None]:
    years = [re.fullmatch(r"(\d{4})(?:\.0+|[-/\u2013](?:\d\d){1,2})?", x) for x in cells.values()]
    for (row, text), year in zip(cells.items(), years, strict=True):
        if not (year and FIRST_YEAR <= int(year[1]) <= LAST_YEAR):
            findings.error("faulty years", [row], f"{quoted(text)} is no year. Write it as 2021.")
    return [year and int(year[1]) for year in years]


def read_samples(
    content: bytes, name: str, options: ReadOptions
) -> tuple[list[SeasonSample], tuple[str, ...]]:
    """Return the sample of each season, and the warnings. Raises `InputError` if it is invalid."""
    findings = Findings(name, options.wording)
    table = _table_of(content, options, findings)
    entries, places = _entries(table, options, findings), table.columns.positions
    if not entries:
        findings.refuse((), "no row has a fish. Check the file, and any --where.")

    def cells(role: str) -> dict[int, str]:
        return {entry.row: entry.cells.get(places.get(role, -1), "") for entry in entries}

    traits = [_groups(role, cells(role), options, findings) for role in TRAIT_HEADERS]
    counts = dict.fromkeys(cells("count"), 1.0)
    if "count" in places:
        counts = read_numbers(cells("count"), table.sheet.delimiter, findings, whole=True)
    for row in (row for row, number in counts.items() if number < 0):
        findings.error("negative counts", [row], "the count is negative. Correct it.")
    names = [
        read_names(x, entries, table, getattr(options, x), findings) for x in ("stream", "species")
    ]
    series = [*zip(*names, strict=True)]
    years: Sequence[int | None] = [options.season] * len(entries)
    days: Sequence[date | None] = [None] * len(entries)
    # The run's year is surer than a date, but a calendar year cuts a winter run in two.
    if "date" in places and role_rank("year", table.columns.header("year")) != 1:
        if options.season and "year" not in places:
            places["year"] = table.columns.width
            table.columns.headers = [*table.columns.headers, "Season"]
            entries = [
                x._replace(cells=x.cells | {places["year"]: str(options.season)}) for x in entries
            ]
        days = read_dates(entries, series, entries, table.columns, options.day_first, findings)
    elif "year" in places:
        years = _years(cells("year"), findings)
    findings.raise_errors()
    grouped = defaultdict[tuple[str, str, int | None], list[_Read]](list)
    for entry, own, year, day, *fish in zip(entries, series, years, days, *traits, strict=True):
        read = _Read(day or date.min, counts.get(entry.row, 0), Fish(*fish))
        grouped[own[0], own[1], None if day else year].append(read)
    found = [
        _sample_of(stream, species, year, members)
        for (stream, species, given), rows in sorted(grouped.items(), key=lambda x: repr(x[0]))
        for year, members in (split_into_seasons(rows) if days[0] else {given: rows}).items()
    ]
    return found, findings.warnings()


def _sample_of(stream: str, species: str, year: int | None, rows: Sequence[_Read]) -> SeasonSample:
    fish = defaultdict[str, float](float)
    for row in (row for row in rows if row.count):
        fish[row.fish.code] += row.count
    middle = median_low(row.date for row in rows)
    return SeasonSample(
        stream, species, year, dict(sorted(fish.items())), None if middle == date.min else middle
    )


def _belongs(sample: SeasonSample, season: SeasonData) -> bool:
    if sample.middle and (days := survey_days(season)).size:
        day = day_number(sample.middle, season.key.season)
        return bool(days[0] - _FURTHEST / 2 <= day <= days[-1] + _FURTHEST)
    return sample.season in (None, season.key.season)


def with_samples(
    seasons: Sequence[SeasonData], content: bytes, name: str, options: ReadOptions
) -> tuple[list[SeasonData], tuple[str, ...]]:
    """Return the seasons with their samples, and the warnings. Survey types share a sample."""
    (samples, warnings), findings = read_samples(content, name, options), Findings(name)
    populations, listed = sorted({one.key[:2] for one in seasons}), {one[:2] for one in samples}
    chosen = defaultdict[SeasonData, dict[str, float]](lambda: defaultdict(float))
    for sample in samples:
        meant = populations_meant(sample[:2], listed, populations)
        own = [x for x in seasons if x.key[:2] in meant and not x.is_blank and _belongs(sample, x)]
        own = [one for one in own if one.key.season == sample.season] or own
        label = " ".join(str(part) for part in sample[:3] if part) or "this table"
        if len(runs := sorted({str(x.key._replace(survey_type="")) for x in own})) > 1:
            findings.refuse(
                (),
                f"the sample of {label} could be for {listing(runs, 4)}. Give its stream, its "
                "species and its season, each in a column.",
            )
        if not own:
            text = f"the sample of {label} matches no season of the counts, so it is not used."
            findings.warn("samples without counts", (), f"{text} Check its names and its year.")
        for season in own:
            for code, number in sample.fish.items():
                chosen[season][code] += number
    filled = [with_sample(one, dict(chosen[one])) if chosen.get(one) else one for one in seasons]
    return filled, (*warnings, *findings.warnings())
