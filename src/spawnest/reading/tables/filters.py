"""Parse the row filters that the user gives with `--where`."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.tables.columns import Columns


class Filter(NamedTuple):
    """A condition on one column that keeps or drops the rows that match a pattern."""

    position: int
    pattern: re.Pattern[str]
    keeps_matches: bool
    reason: str

    def rejects(self, cell: str) -> bool:
        return bool(self.pattern.match(cell.casefold())) != self.keeps_matches


def parse_filters(where: Sequence[str], columns: Columns, findings: Findings) -> list[Filter]:
    """Return the filters for the conditions in `where`. Raises `InputError` if one is invalid.

    A row must pass every filter. Several `=` conditions on one column become one filter, which a
    row passes if it matches any of them.
    """
    filters = []
    wanted: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for condition in where:
        name, equals, value = condition.partition("=")
        negated = name.endswith("!")
        name = tidy(name.removesuffix("!"))
        found = columns.named(name) or [at for r, at in columns.positions.items() if r == name]
        if not equals or not name:
            example = findings.wording.where("Species=Coho")
            problem = f"expected NAME=VALUE or NAME!=VALUE, as in {example}."
        elif not found:
            problem = f"there is no such column. Use one of {columns.listed()}."
        elif len(found) > 1:
            problem = f"several columns have that name. Use a position, such as #{found[0] + 1}."
        else:
            # Only `*` is a wildcard, because brackets and question marks occur in real cells.
            pattern = fnmatch.translate(re.sub(r"([?\[])", r"[\1]", tidy(value).casefold()))
            if negated:
                filters.append(Filter(found[0], re.compile(pattern), False, _reason(condition)))
            else:
                wanted[found[0]].append((pattern, condition))
            continue
        findings.error("faulty filters", (), f"{findings.wording.where(condition)}: {problem}")
    findings.raise_errors()
    for position, alternatives in wanted.items():
        patterns, conditions = zip(*alternatives, strict=True)
        reason = _reason(" or ".join(conditions))
        filters.append(Filter(position, re.compile("|".join(patterns)), True, reason))
    return filters


def _reason(condition: str) -> str:
    return f"filtered out by --where {condition}"
