"""Ask about the columns that have no role, and about a unit in the header of one that has."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import StatisticsError, correlation

from spawnest.data.season import CARCASS_COUNTS
from spawnest.messages import listing, quoted
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.layouts.column_keys import is_total
from spawnest.reading.mapping.columns import positions
from spawnest.reading.mapping.editing import column_of
from spawnest.reading.options import COUNT_ROLES, ROLES, ReadOptions
from spawnest.reading.questions.question import Answer, Question, Until, answer
from spawnest.reading.surveys.observations import Observation, Series
from spawnest.reading.surveys.telling_columns import describes_only
from spawnest.reading.tables.carcass_headers import carcass_columns
from spawnest.reading.tables.contents import is_whole_number, is_written_date, mostly, numbers_rows
from spawnest.reading.tables.headers import (
    columns_for,
    counts_other_fish,
    is_measurement,
    measures_other_thing,
    role_rank,
)
from spawnest.reading.trace import DESCRIBES

FEW_WORDS = 8
_Row = tuple[Series, Observation]
_MULTIPLE = re.compile(
    r"(?<![a-z])[x\u00d7*] ?(10+|1,000)\b|\b(1?,?00+)'?s\b|\b(hundred|thousand|million)s?\b"
)
_RATE = re.compile(
    r"%|\bper\b|/ ?(?:\d+ ?)?(?:km|mi|m|ha|h|hr)\b|\((?!.*(?:live|fish|adult))[^)]*\d[^)]*\)"
)


class TableColumns:
    """One written table of one pass, with the rows that gave a count."""

    def __init__(
        self, index: int, uses: Mapping[int, str], options: ReadOptions, findings: Findings
    ) -> None:
        trace = findings.trace
        self.written, self.long = trace.written[index], trace.tables[index]
        self.index, self.uses, self.options, self.findings = index, uses, options, findings
        self.columns = self.written.columns

    @cached_property
    def rows(self) -> list[tuple[_Row, Sequence[str]]]:
        """Each observation, with the cells of its row in the file."""
        trace, cells = self.findings.trace, dict(self.written.body())
        assert trace.rows
        return [
            ((series, one), cells[place.row])
            for series, own in trace.rows.observations.items()
            for one in own
            if (place := trace.places.of(one.row)).table == self.index and place.row in cells
        ]

    def cells(self, at: int) -> list[str]:
        tidied = lru_cache(maxsize=1000)(tidy)
        return [tidied(cells[at]) if at < len(cells) else "" for _, cells in self.rows]

    def ask(self) -> None:
        options, trace = self.options, self.findings.trace
        tested = positions(self.columns, map(column_of, options.where))
        stated = {*positions(self.columns, (*options.ignore, *options.describe)), *tested}
        unwanted = [role for role, name in options.columns.items() if not name]
        stated |= {at for role in unwanted for at in columns_for(role, self.columns.headers)}
        for at, header in enumerate(self.columns.headers):
            use = self.uses.get(at + 1)
            if use and use != DESCRIBES:
                self._put(_about_unit(header, use, options))
            elif at not in stated and header not in (*trace.rivals, *trace.explained):
                if is_new := not (use or options.guess_the_rest):
                    is_new = self._put(self._about_new_role(at))
                if not is_new and not (not use and self._ask_about_counts(at)):
                    self._ask_about_words(at)
        for name, known in options.words.items():
            for at in self.columns.named(name):
                self._put(self._about_new_words(at, name, known))

    def _put(self, question: Question | None, rows: Sequence[int] = ()) -> bool:
        if question:
            self.findings.ask(question, rows)
        return bool(question)

    def _not_needed(self, at: int) -> Answer:
        return answer("it is not needed", ignore=[self.columns.name_of(at)])

    def _about_new_role(self, at: int) -> Question | None:
        """Ask about a column that the mapping does not name, if a draft would give it a role."""
        header, taken = self.columns.headers[at], set(self.uses.values())
        count = self.long.columns.header("count")
        roles = [role for role in ROLES if role != "count" and role_rank(role, header) in (0, 1)]
        roles += [
            role
            for role in CARCASS_COUNTS * self.options.carcasses
            if carcass_columns(role, [header], str(count))
        ]
        roles = [
            role for role in roles if role not in (*taken, "year", "month", "day", "day_of_year")
        ]
        if not roles or all(map(is_blank, self.cells(at))):
            return None
        meaning = answer(
            f"it has the role {roles[0]}", columns={roles[0]: self.columns.name_of(at)}
        )
        text = f"the mapping does not say what the column {quoted(header)} is."
        return Question(text, (self._not_needed(at), meaning), change=0.5)

    def _ask_about_counts(self, at: int) -> bool:
        """Ask about an unused column that comes and goes as counts do."""
        header, kind = self.columns.headers[at], self.long.kind
        is_chosen = self.options.guess_the_rest and set(self.options.columns) & set(COUNT_ROLES)
        is_other = counts_other_fish(header) or re.search(
            "juv|smolt|fry" + "|redd" * (not kind), compact(header)
        )
        if is_chosen or is_other or is_total(header):
            return False
        cells = self.cells(at)
        filled = [cell for cell in cells if not is_blank(cell)]
        if not mostly(is_whole_number, filled[:500]) or numbers_rows(header, filled[:500]):
            return False
        rows = [row for row, _ in self.rows]
        numbers = [read_number(cell, ",") or 0.0 for cell in cells]
        if not _could_be_counts(
            re.sub("(?i)redds?", "", header), numbers, rows, self.findings.trace.are_added
        ):
            return False
        ratio = sum(numbers) / (sum(one.count for _, one in rows) or 1)
        text = (
            f"the column {quoted(header)} is not used. Its counts add up to {sum(numbers):,.10g}."
        )
        question = Question(text, (self._not_needed(at), *self._uses_of_counts(at)), change=ratio)
        return self._put(
            question, [one.row for (_, one), x in zip(rows, numbers, strict=True) if x]
        )

    def _uses_of_counts(self, at: int) -> Iterator[Answer]:
        name, gathered = self.columns.name_of(at), self.long.gathered
        role = next(
            (
                role
                for role in COUNT_ROLES
                if role in self.uses.values() and (role == "count") != bool(self.long.kind)
            ),
            "count",
        )
        own = [number for number, use in self.uses.items() if use == role]
        keys = {key for number in own if number in gathered for key in gathered[number].names}
        if keys - {"date", "year"}:
            listed = [
                {
                    "column": self.columns.name_of(n - 1),
                    **x.names,
                    "quantity": "live" if use == "count" else use,
                }
                for n, x in gathered.items()
                if (use := self.uses.get(n))
            ]
            key = min(keys - {"date", "year"})
            yield answer(f"it is another {key}", counts=[*listed, {"column": name, key: name}])
        elif own and not keys:
            names = [self.columns.name_of(number - 1) for number in own]
            yield answer("they add up", columns={role: "+".join([*names, name])})
            yield answer("it is the count", columns={role: name}, ignore=names)
            if role == "count":
                for key, meaning in (
                    ("observer", "it counts the same fish again"),
                    ("species", "it is another species"),
                ):
                    yield answer(meaning, counts=[{"column": x, key: x} for x in (*names, name)])

    def _ask_about_words(self, at: int) -> None:
        """Ask about a few repeated words that differ between rows which are added up."""
        header = self.columns.headers[at]
        if not (self.findings.trace.are_added and header) or is_measurement(header):
            return
        cells = self.cells(at)
        tally = Counter(cells)
        words = [word for word, _ in tally.most_common() if word]
        if not 1 < len(tally) <= min(FEW_WORDS, len(cells) / 2) or describes_only(header, words):
            return
        days: dict[Hashable, set[str]] = defaultdict(set)
        for ((series, one), _), cell in zip(self.rows, cells, strict=True):
            days[series, one.reach, one.date].add(identity(cell))
        if any(read_number(word) is not None or is_written_date(word) for word in words) or all(
            len(x) < 2 for x in days.values()
        ):
            return
        name, usual = self.columns.name_of(at), tally.most_common(1)[0][0]
        answers = [
            answer("all these rows count", describe=[name]),
            answer(
                f"only the rows with {quoted(usual) if usual else 'a blank'} count",
                where=[f"{name}={usual}"],
            ),
            *(
                answer(f"{quoted(x)} does not count", where=[f"{name}!={x}"])
                for x in words
                if x != usual and len(tally) > 2
            ),
            *[answer("they are species", columns={"species": name})]
            * ("species" not in self.uses.values()),
        ]
        shown = listing([*map(quoted, words)])
        text = f"rows of one day are added up, though {quoted(header)} holds {shown}."
        rows = [
            one.row for ((_, one), _), cell in zip(self.rows, cells, strict=True) if cell != usual
        ]
        self._put(Question(text, answers, change=len(rows) / len(cells)), rows)

    def _about_new_words(self, at: int, name: str, known: Sequence[str]) -> Question | None:
        """Ask about a word that the column did not have when the mapping was written."""
        cells = {self.written.cells(row)[at] for row in self.written.body()}
        old = {identity(word) for word in (*known, "", self.columns.headers[at])}
        if not (new := sorted(str(cell) for cell in cells if identity(cell) not in old)):
            return None
        return Question(
            f"the mapping does not list {listing([*map(quoted, new)], 4)} under {quoted(name)}.",
            (
                answer(
                    "the mapping's other lines treat these rows rightly",
                    words={name: [*known, *new]},
                ),
                answer(
                    "they do not count",
                    words={name: [*known, *new]},
                    where=[f"{name}!={x}" for x in new],
                ),
            ),
            change=0.5,
        )


def _could_be_counts(
    header: str, numbers: Sequence[float], rows: Sequence[_Row], are_single: bool
) -> bool:
    """Return whether whole numbers vary as counts do, and are no code, measurement or copy."""
    counts, low, high = [one.count for _, one in rows], min(numbers), max(numbers)
    if are_single and max(counts) <= 1:
        return high > 1 and 2 * numbers.count(1) > len(numbers) and not measures_other_thing(header)
    places: dict[Hashable, list[tuple[object, float]]] = defaultdict(list)
    for (series, one), number in zip(rows, numbers, strict=True):
        places[series, one.reach, one.date.year].append((one.date, number))
    steps = [b[1] - a[1] for own in places.values() for a, b in pairwise(sorted(own))]
    # A week or a day number only rises, and a code of the place never changes.
    if high <= 1 or low > high / 3 or (steps and min(steps) >= 0 and (low > 0 or not max(steps))):
        return False
    follows = 0.0
    with suppress(StatisticsError):
        follows = correlation(counts, numbers)
    is_derived = all(
        x >= count and bool(x) == bool(count) for x, count in zip(numbers, counts, strict=True)
    )
    if measures_other_thing(header):
        return (
            low == 0
            and follows > 0.7
            and high > 10
            and not is_derived
            and not is_measurement(header)
        )
    return counts != list(numbers) and (low == 0 or follows > 0.5 or len(numbers) < 4)


def _about_unit(header: str, role: str, options: ReadOptions) -> Question | None:
    """Ask about a header that names a multiple or a rate for a count, or another unit of time."""
    text, unit = header.lower(), ""
    if role in options.units:
        return None
    if role in COUNT_ROLES and (found := _MULTIPLE.search(text)):
        zeros = (found[1] or found[2] or "").count("0")
        unit = f"{found[3]}s" if found[3] else f"{10**zeros}"
    elif role.removesuffix("_sd").endswith("life"):
        unit = (
            "weeks"
            if re.search(r"\b(?:weeks?|wks?)\b", text)
            else "hours" * bool(re.search(r"\b(?:hours?|hrs?|h)\b", text))
        )
    if not (
        unit
        or (role in COUNT_ROLES and _RATE.search(text) and not re.search(r"\d[-/]\w+[-/]\d", text))
    ):
        return None
    plain = "fish" if role in COUNT_ROLES else "days"
    as_typed = answer("the numbers are to be taken as they stand", units={role: plain})
    text = f"the header {quoted(header)} seems to name a unit."
    if unit:
        meaning = (
            f"the numbers are in {unit}" if unit.isalpha() else f"each number stands for {unit}"
        )
        return Question(text, (answer(meaning, units={role: unit}), as_typed), Until.ASSUMED, 10)
    return Question(
        text, (as_typed, answer("NUMBER turns them into counts", units={role: "NUMBER"}))
    )
