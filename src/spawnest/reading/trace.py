"""What one pass of the reader did with the tables of a file.

There is a pass for the live fish, and one for each other kind of count. The account of the cells,
the questions and the draft of a mapping are all made from these traces.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from spawnest.reading.places import Places

if TYPE_CHECKING:
    from spawnest.reading.surveys.observations import Rows
    from spawnest.reading.tables.table import Table

DESCRIBES = "describes"
"""The use of a column that has no role, but helps to say what a row is."""


@dataclass
class Trace:
    written: "Sequence[Table]" = ()
    """The tables of surveys, as they stand in the file."""
    tables: "Sequence[Table]" = ()
    """The same tables, with a row for each count and with their roles."""
    others: "Sequence[Table]" = ()
    """The tables that share a sheet with those, and hold something else."""
    places: Places = field(default_factory=Places)
    rows: "Rows | None" = None
    """The observations, before those of one day were combined."""
    used: set[int] = field(default_factory=set)
    """The rows that gave a number to a season."""
    left_out: dict[int, str] = field(default_factory=dict)
    consulted: set[str] = field(default_factory=set)
    """The headers of the columns that `DESCRIBES` applies to."""
    explained: set[str] = field(default_factory=set)
    """Those of them that told the rows of one day apart."""
    rivals: set[str] = field(default_factory=set)
    """The headers of the columns that could have had a role, and agree with the one that has it."""
    renamed: set[str] = field(default_factory=set)
    """The old names of `rename` that the file has."""
    are_added: bool = False
    """Whether the rows of one day and reach were taken as single fish, groups or redds."""
    day_first: bool | None = None

    def explain(self, headers: Iterable[str]) -> None:
        self.explained.update(headers)
        self.consulted |= self.explained

    def uses(self, index: int) -> dict[int, str]:
        """Return the role of each used column of a written table, by its number from 1."""
        table = self.tables[index]
        columns = table.columns
        roles = {at: role for role, at in (columns.unasked | columns.positions).items()}
        found = {}
        for at, (number, header) in enumerate(
            zip(columns.file_numbers(), columns.headers, strict=True)
        ):
            if use := roles.get(at) or DESCRIBES * (header in self.consulted):
                found[number] = use
        by_header = {columns.headers[at]: role for at, role in roles.items()}
        for number, one in table.gathered.items():
            if role := by_header.get(one.header):
                found.setdefault(number, role)
        found.pop(0, None)
        return found


def uses_of(written: "Table", traces: Iterable[Trace]) -> dict[int, str]:
    """Return the use of each column of a table over all the passes. A role comes first."""
    found: dict[int, str] = {}
    for trace, index in passes_over(written, traces):
        found |= {
            n: x for n, x in trace.uses(index).items() if found.get(n, DESCRIBES) == DESCRIBES
        }
    return found


def passes_over(written: "Table", traces: Iterable[Trace]) -> Iterator[tuple[Trace, int]]:
    """Yield each trace that read a table, with the table's place in it."""
    return ((one, at) for one in traces for at, own in enumerate(one.written) if own is written)


def written_tables(traces: Iterable[Trace]) -> "list[Table]":
    return list({id(table): table for trace in traces for table in trace.written}.values())
