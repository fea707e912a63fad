"""Find the settings of a stream's status, and write and read the statuses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter

from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.multi_year_results import History, MultiYearResults, read_multi_year_results
from spawnest.pipeline.stock_settings import StatusRule, StockNames
from spawnest.pipeline.store.seasons import file_name
from spawnest.population.status.years import Criteria, YearStatus
from spawnest.tables import Cell, write_bytes, write_csv

N = TypeVar("N", bound=StockNames)
_OF_YEAR = tuple(column.name for column in fields(YearStatus))
STATUS_COLUMNS = ("stream", "species", *_OF_YEAR)
_STATUSES = TypeAdapter(list[YearStatus])


def entry_for(entries: Sequence[N], stream: str, species: str) -> N | None:
    """Return the last entry that matches. One that names the stream comes before the others."""
    own = [one for one in entries if matches(one.stream, stream) and matches(one.species, species)]
    return max(reversed(own), key=lambda one: bool(one.stream), default=None)


def criteria_of(rule: StatusRule | None, is_index: bool = False) -> Criteria:
    given = (rule or StatusRule()).model_dump(include={one.name for one in fields(Criteria)})
    return Criteria(**given | {"index": bool(given["index"] or is_index)})


def status_rows(names: Sequence[str], statuses: Iterable[YearStatus]) -> Iterator[list[Cell]]:
    """Yield the rows of `STATUS_COLUMNS`, for the stream and species that start `names`."""
    return ([*names[:2], *(getattr(one, column) for column in _OF_YEAR)] for one in statuses)


def write_status_table(path: Path, histories: Iterable[History]) -> None:
    """Write every year's status, with a column that tells a stream's survey types apart."""
    rows = (
        [*row, h.series[2], line]
        for h in histories
        for *row, line in status_rows(h.series, h.statuses)
    )
    write_csv(path, (*STATUS_COLUMNS[:-1], "survey_type", "line"), rows)


def write_population_statuses(
    stored: Path, table: Path, name: str, statuses: list[YearStatus]
) -> None:
    write_bytes(stored, _STATUSES.dump_json(statuses))
    write_csv(table, STATUS_COLUMNS, status_rows((name, ""), statuses))


def read_with_statuses(folder: Path) -> MultiYearResults:
    """Read the results across years, with the statuses that come from population models."""

    def filled(history: History) -> History:
        if not history.population:
            return history
        path = folder / "population" / file_name(history.population) / "status.json"
        return replace(history, statuses=_STATUSES.validate_json(path.read_bytes()))

    found = read_multi_year_results(folder)
    return replace(found, histories=[*map(filled, found.histories)])
