"""Find the unused column that tells the rows of one day apart, by its header and its cells."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from spawnest.reading.cells.names import words_of
from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.cells.text import compact, identity, plain
from spawnest.reading.surveys.day_groups import Group
from spawnest.reading.tables.contents import says_live_or_dead
from spawnest.reading.tables.headers import count_header, counts_other_fish, holds_remarks
from spawnest.reading.tables.table import Table

_NEARLY_ALL = 0.9
_PLACE = re.compile(
    "(?:survey|stream|river|index|habitat|count|sample|sampling|spawning)?(?:sub)?"
    "(?:unit|location|loc|area|zone|station|site|reach|rch|section|sect|segment|seg|stratum|strata"
    "|branch|fork|tributary|trib|channel|pool|place|leg|part|bank)"
    "(?:name|id|code|no|num|number|description|desc|surveyed)?"
)
_PLACE_NAME = re.compile(
    r"(?:upper|middle|mid|lower|mainstem|above|below|mouth|reach|section|segment|side channel)\b.*"
)
_PASS = re.compile(
    "(?:survey|count|snorkel|dive)?(?:pass|replicate|rep|repeat|recount|trial)(?:id|no|num|number)?"
)
_OBSERVER = re.compile(
    "observer|surveyor|crew|counter|countedby|diver|swimmer|pilot|initials|^obs$"
)
_KIND_OF_FISH = re.compile(
    "m|f|(?:fe)?males?|holding|spawning|migrating|moving|staging|(?:pre|post)spawn(?:ing)?|spent"
    "|onredds?|hatchery|wild|natural|(?:un|ad|not|non)?(?:clipped|marked|tagged)|(?:left|right)bank"
)
_UNKNOWN_KIND = re.compile("u|unk|und|unknown|undetermined|unsexed|")
_DISTANCE = re.compile(r"\b(?:r?km|rm|rmi|mi|miles?|kilomet\w+|chainage|station|rivermile)\b|rm$")
_START = re.compile(r"\b(?:from|start|begin|beg|low|down|ds\b|bottom)")
_END = re.compile(r"\b(?:to\b|end|stop|finish|up|us\b|top)")
_NO_DISTANCE = re.compile(
    "time|hour|date|day|temp|depth|vis|flow|lat|lon|utm|east|north|wind|cloud|age$|length|size|tag"
)
_COORDINATE = re.compile(
    "(?:gps|utm|point)?(?:lat(?:itude)?|lon(?:g|gitude)?|easting|northing|x|y)(?:dd|coord)?"
)
_NUMBER = r"(\d*[.,]?\d+)"
_RANGE = re.compile(rf"[a-z. ]*?{_NUMBER} ?(?:[-\u2013\u2014]|to) ?[a-z ]*{_NUMBER}[a-z ]*")


def describes_only(header: str, words: Collection[str]) -> bool:
    """Return whether a column names observers, or kinds of adult fish that all count."""
    kinds = [word for word in map(compact, words) if not _UNKNOWN_KIND.fullmatch(word)]
    are_kinds = all(_KIND_OF_FISH.fullmatch(x) or says_live_or_dead(x) for x in kinds)
    return bool(_OBSERVER.search(compact(header))) or (bool(words) and are_kinds)


class Stretch(NamedTuple):
    """A part of a stream between two distances from its mouth."""

    start: float
    end: float


class Clues:
    """The cells of the columns that have no role, for the rows that need them."""

    def __init__(self, table: Table, rows: Collection[int]) -> None:
        self.headers = table.columns.headers
        used = {*table.columns.positions.values(), *table.columns.unasked.values()}
        self.free = [at for at, header in enumerate(self.headers) if header and at not in used]
        body = table.body() if self.free and rows else ()
        self._cells = {row.number: table.cells(row) for row in body if row.number in rows}

    def cell(self, row: int, at: int) -> str:
        text = self._cells[row][at]
        return "" if is_blank(text) else identity(text)

    def _values(self, groups: Sequence[Group], at: int) -> list[str]:
        return [self.cell(one.row, at) for group in groups for one in group]

    def telling(self, groups: Sequence[Group]) -> list[int]:
        """Return the columns that have a different value on each row of nearly every group."""
        return [
            at
            for at in self.free
            if not (count_header(self.headers[at]) or counts_other_fish(self.headers[at]))
            and sum(len(set(self._values([group], at)) - {""}) == len(group) for group in groups)
            >= _NEARLY_ALL * len(groups)
        ]

    def worth_naming(self, groups: Sequence[Group]) -> list[int]:
        """Return the telling columns, except numbers that differ on one day only, as most do."""
        return [
            at
            for at in self.telling(groups)
            if len(groups) > 1 or all(read_number(v) is None for v in self._values(groups, at))
        ]

    def recurs(self, groups: Sequence[Group], at: int) -> bool:
        """Return whether the column has a few values that come back, as names of reaches do."""
        values = self._values(groups, at)
        return 3 * len(set(values)) <= 2 * len(values)

    def nests_in_reaches(self, groups: Sequence[Group], at: int) -> bool:
        """Return whether each of the column's values keeps to one reach, as a place in it would."""
        pairs = {(self.cell(one.row, at), one.reach) for group in groups for one in group}
        is_nested = len(pairs) == len(dict(pairs)) and len({reach for _, reach in pairs}) > 1
        return is_nested and self.recurs(groups, at) and not describes_only(self.headers[at], ())

    def place(self, groups: Sequence[Group]) -> int | None:
        """Return the column that names a different part of the stream on each row of a day."""
        for at in self.free:
            values = self._values(groups, at)
            names_places = _PLACE.fullmatch(compact(self.headers[at])) or (
                all(map(_PLACE_NAME.fullmatch, values)) and not holds_remarks(self.headers[at])
            )
            differ = sum(len(set(self._values([group], at)) - {""}) > 1 for group in groups)
            if names_places and differ >= _NEARLY_ALL * len(groups):
                return at
        return None

    def repeats(self, groups: Sequence[Group]) -> int | None:
        """Return the column that names the passes or observers of repeat counts.

        Observers whose counts are far apart may have walked different reaches.
        """
        lowest, highest = (sum(f(o.count for o in group) for group in groups) for f in (min, max))
        for at in self.telling(groups):
            header = compact(self.headers[at])
            if _PASS.fullmatch(header) or (_OBSERVER.search(header) and 2 * lowest >= highest):
                return at
        return None

    def kind_of_fish(self, groups: Sequence[Group]) -> int | None:
        """Return the column that divides a day's fish into kinds, such as males and females."""
        for at in self.free:
            words = set(map(compact, self._values(groups, at)))
            kinds = {word for word in words if not _UNKNOWN_KIND.fullmatch(word)}
            differ = sum(len(set(self._values([group], at))) > 1 for group in groups)
            if kinds and all(map(_KIND_OF_FISH.fullmatch, kinds)) and 2 * differ > len(groups):
                return at
        return None

    def has_status(self, groups: Sequence[Group]) -> bool:
        """Return whether a column calls each row's fish live."""
        return any(
            all(says_live_or_dead(word) or word == "l" for word in set(self._values(groups, at)))
            for at in self.free
        )

    def has_positions(self, groups: Sequence[Group]) -> bool:
        """Return whether each row has coordinates of its own, which no other day has."""
        found = [at for at in self.free if _COORDINATE.fullmatch(compact(self.headers[at]))]
        points = list(zip(*(self._values(groups, at) for at in found), strict=True))
        return len(found) > 1 and len(set(points)) >= _NEARLY_ALL * len(points)

    def stretch(self, row: int, columns: Sequence[int]) -> Stretch | None:
        """Return the stretch that one column or a pair of columns gives for this row."""
        texts: Sequence[str] = [self.cell(row, at) for at in columns]
        if len(texts) == 1:
            texts = found.groups() if (found := _RANGE.fullmatch(texts[0])) else ()
        ends = sorted(end for text in texts if (end := read_number(text)) is not None)
        return Stretch(*ends) if len(ends) == 2 else None

    def stretch_columns(self, groups: Sequence[Group]) -> tuple[int, ...]:
        """Return the column or the pair of columns that gives each row's stretch, if any does.

        If the headers name no distance, most stretches must start where another ends.
        """
        for columns, is_named in self._possible_stretch_columns():
            days = [[self.stretch(one.row, columns) for one in group] for group in groups]
            whole = [sorted(filter(None, day)) for day in days if all(day)]
            pairs = [pair for day in whole for pair in pairwise(day)]
            meeting = sum(a.start < a.end == b.start < b.end for a, b in pairs)
            is_chain = meeting > 2 and meeting >= _NEARLY_ALL * len(pairs)
            if 2 * len(whole) > len(days) and (is_named or is_chain):
                return columns
        return ()

    def _possible_stretch_columns(self) -> Iterator[tuple[tuple[int, ...], bool]]:
        """Yield columns that may give a stretch, and whether their headers say so."""
        words = {
            at: plain(words_of(re.sub("(RM|KM)", r" \1 ", self.headers[at])))
            for at in self.free
            if not _NO_DISTANCE.search(compact(self.headers[at]).replace("chainage", ""))
        }
        distances = [at for at, text in words.items() if _DISTANCE.search(text)]
        for first, second in permutations(distances, 2):
            if _START.search(words[first]) and _END.search(words[second]):
                yield (first, second), True
        yield from (((at,), at in distances) for at in words)
        yield from ((pair, False) for pair in pairwise(words))
