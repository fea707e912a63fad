"""Ask about the columns that have no role, and about a unit in the header of one that has."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import pairwise
from operator import le
from statistics import StatisticsError, correlation

from spawnest.data.season import CARCASS_COUNTS
from spawnest.messages import listing, quoted
from spawnest.reading.cells.names import words_of
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.layouts.column_keys import is_total
from spawnest.reading.mapping.columns import positions
from spawnest.reading.mapping.editing import column_of
from spawnest.reading.options import COUNT_ROLES, OWN_ROLES, ROLES, ReadOptions
from spawnest.reading.questions.question import Answer, Question, Until, answer
from spawnest.reading.questions.words import AboutRows, Words, as_one
from spawnest.reading.surveys.observations import Observation, Series
from spawnest.reading.tables.carcass_headers import carcass_columns
from spawnest.reading.tables.contents import is_whole_number, mostly, numbers_rows
from spawnest.reading.tables.headers import (
    columns_for,
    counts_other_fish,
    is_measurement,
    measures_other_thing,
    role_rank,
)
from spawnest.reading.tables.rows import is_summary
from spawnest.reading.trace import DESCRIBES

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

    @cached_property
    def parts_of_the_count(self) -> list[int]:
        """The unused columns that add up to the count on every row, such as the two sexes."""
        counts = [one.count for (_, one), _ in self.rows]
        unused = (at for at in range(self.columns.width) if at + 1 not in self.uses)
        numbers = {at: [read_number(cell, ",") or 0 for cell in self.cells(at)] for at in unused}
        parts = {at: own for at, own in numbers.items() if all(map(le, own, counts))}
        return [*parts] if [*map(sum, zip(*parts.values(), strict=True))] == counts else []

    def ask(self) -> None:
        options, trace = self.options, self.findings.trace
        tested = positions(self.columns, map(column_of, options.where))
        stated = {*positions(self.columns, (*options.ignore, *options.describe)), *tested}
        unwanted = [role for role, name in options.columns.items() if not name]
        stated |= {at for role in unwanted for at in columns_for(role, self.columns.headers)}
        with_words = []
        for at, header in enumerate(self.columns.headers):
            use = self.uses.get(at + 1)
            if use and use != DESCRIBES:
                self._put(_about_unit(header, use, options))
            elif at not in stated and header not in (*trace.rivals, *trace.explained):
                if is_new := not (use or options.guess_the_rest):
                    is_new = self._put(self._about_new_role(at))
                if not is_new and not (not use and self._ask_about_counts(at)):
                    with_words.append(at)
        self._ask_about_words(with_words)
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
        roles = [role for role in roles if OWN_ROLES.get(role, self.long.kind) == self.long.kind]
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
        if is_chosen or is_other or is_total(header) or is_summary(words_of(header)):
            return False
        cells = self.cells(at)
        filled = [cell for cell in cells if not is_blank(cell)]
        if not mostly(is_whole_number, filled[:500]) or numbers_rows(header, filled[:500]):
            return False
        rows = [row for row, _ in self.rows]
        numbers = [read_number(cell, ",") or 0.0 for cell in cells]
        if (
            not _could_be_counts(
                re.sub("(?i)redds?", "", header), numbers, rows, self.findings.trace.are_added
            )
            or at in self.parts_of_the_count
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
        others = [role for role in COUNT_ROLES[1:] if role not in CARCASS_COUNTS]
        used = [role for role in others if role in self.uses.values()]
        role = used[0] if used and self.long.kind else "count"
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
        if "count" not in self.uses.values():
            yield answer("it holds live fish", columns={"count": name})
        if not used:
            yield answer("it holds new redds", columns={"new_redds": name})

    def _ask_about_words(self, places: Sequence[int]) -> None:
        """Ask about the columns of words. Many of them make one question, as a form has many."""
        are_added, found = self.findings.trace.are_added, list[AboutRows]()
        for at in (at for at in places if are_added or at + 1 in self.uses):
            words = Words(self.columns, at, self.cells(at), [row for row, _ in self.rows])
            if not self._put(words.about_measurements()) and are_added:
                found += words.about_kinds("species" in self.uses.values())
        for question, rows in [as_one(found)] if len(found) > 2 else found:
            self._put(question, rows)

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
    # A week or a running total only rises, and a code of the place never changes.
    is_rising = bool(steps) and min(steps) >= 0 and (low > 0 or not max(steps) or len(steps) > 7)
    # A number for each line of a form has no zeros, and mostly goes up by one.
    is_serial = low > 0 and 2 * [b - a for a, b in pairwise(numbers)].count(1) > len(numbers) > 7
    if high <= 1 or low > high / 3 or is_rising or is_serial:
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
