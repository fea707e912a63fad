"""The rules of an index table as the user gives them, in a project or as options."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from spawnest.data.choices import Fill
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.pipeline.multi_year_results import History
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.stock_settings import StatusRule
from spawnest.population.index_table import (
    TOTAL,
    Counted,
    IndexTable,
    Place,
    Rules,
    index_table,
)
from spawnest.reading.cells.text import identity

_YEARS = r"(\d{4})(?: ?(?:-|to|\u2013) ?(\d{4}))?"


class Index(NamedTuple):
    """One species' table, with the trend of its total and the chance of its goal."""

    table: IndexTable
    history: History


def base_years_of(fill: Fill, text: str | None, place: str) -> tuple[int, int] | None:
    """Return the first and last base year. `place` names the option or the setting."""
    if (fill == "multiplicative-frozen") != bool(text):
        raise InputError(
            f"{place}: the base years belong to the rule multiplicative-frozen, which needs them. "
            "Give both, with years such as 1987-1999, or give neither."
        )
    found = re.fullmatch(_YEARS, (text or "").strip())
    if text and not (found and found[1] <= (found[2] or found[1])):
        raise InputError(f"{place}: {quoted(text)} is no range of years. Write it as 1987-1999.")
    return found and (int(found[1]), int(found[2] or found[1]))


def places_of(texts: Iterable[str], tables: Sequence[Counted], place: str) -> set[Place]:
    """Return the cells that texts such as "Carroll Creek:2025" name."""
    cells, found = [cell for table in tables for cell in table.cells], set[Place]()
    streams = {identity(stream): stream for stream, _ in cells}
    for text in texts:
        name, _, when = text.rpartition(":")
        spans = [re.fullmatch(_YEARS, part.strip()) for part in when.split(",")]
        if ":" not in text or not all(spans):
            raise InputError(f"{place}: write {quoted(text)} as STREAM:YEAR, as in Elk Creek:2025.")
        if (stream := streams.get(identity(name))) is None:
            names = listing([*map(quoted, streams.values())], 20)
            raise InputError(f"{place}: there is no stream {quoted(name)}. Use one of {names}.")
        years = {y for x in spans if x for y in range(int(x[1]), int(x[2] or x[1]) + 1)}
        if years.isdisjoint(year for _, year in cells):
            raise InputError(f"{place}: the table has no year {when}. Correct {quoted(text)}.")
        found |= {(stream, year) for year in years}
    return found


def indices_of(
    tables: Sequence[Counted], rules: Rules, settings: Settings, place: str
) -> tuple[list[Index], list[str]]:
    """Return each species' index, and the warnings. The `settings` hold its goal."""
    # The trends load scipy, which takes a while.
    from spawnest.pipeline.histories import history_of

    found, warnings = [], []
    for counted in tables:
        streams = {stream for stream, _ in counted.cells}
        if TOTAL in streams:
            raise InputError(f"{place}: a stream is named {TOTAL}. Leave it out, or rename it.")
        used = rules.used(counted)
        if lost := sorted(streams - {stream for stream, _ in used}):
            name = listing([*map(quoted, lost)]) + f" for {counted.species}" * bool(counted.species)
            warnings.append(f"{place}: {name} had no number in any year, and was left out.")
        first, last = rules.base_years or (0, 10_000)
        if used and not any(first <= year <= last for _, year in used):
            raise InputError(
                f"{place}: it has no number in {first} to {last}. Give other base years."
            )
        if used:
            table = index_table(counted, rules)
            own = settings.model_copy(update={"status": [StatusRule(index=True)]})
            found.append(Index(table, replace(history_of(table.record, (), own), statuses=[])))
    if not found:
        raise InputError(f"{place}: no stream has a number that can be used. Check the counts.")
    if len(found) > 1 and settings.goals:
        warnings.append(f"{place}: the same goal is used for each of its {len(found)} species.")
    return found, warnings
