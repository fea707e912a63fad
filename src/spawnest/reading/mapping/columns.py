"""Apply what a mapping says about columns: their roles and sums, and which of them are counts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from spawnest.reading.cells.numbers import is_blank, read_number
from spawnest.reading.formats.sheet import Row, StoredNumber, tidy
from spawnest.reading.layouts.derived_columns import with_column
from spawnest.reading.layouts.wide import ROLE_OF, sums_keys
from spawnest.reading.mapping.editing import column_of
from spawnest.reading.options import LIVE, NO_SURVEY, ReadOptions
from spawnest.reading.tables.columns import Columns, Settled
from spawnest.reading.tables.headers import Mapped
from spawnest.reading.tables.table import Gathered, Table

_KEYS = ("stream", "species", "survey_type", "reach", "observer")
_BY_MAPPING = "the mapping says so"


def positions(columns: Columns, names: Iterable[str]) -> list[int]:
    """Return the positions of the named columns. A name may have one spelling on each line."""
    return [at for name in names for one in name.split("\n") for at in columns.named(one)]


def _parts(columns: Columns, name: str) -> list[int]:
    """Return the columns that a name such as `Tidal+Live` adds up, unless it is a header itself."""
    found = [columns.named(part.strip()) for part in name.split("+")]
    is_sum = len(found) > 1 and name not in columns.headers and all(len(x) == 1 for x in found)
    return [at for (at,) in found] if is_sum else []


def _sum(parts: Sequence[int], codes: Mapping[str, str], cells: Sequence[str]) -> str:
    """Return the sum of some cells. If one is no number, the text that is returned is none."""
    texts = [codes.get(text := tidy(cells[at]), text) for at in parts]
    filled = [text for text in texts if not is_blank(text) and text != NO_SURVEY]
    numbers = [x for text in filled if (x := read_number(text, ",")) is not None and x >= 0]
    if len(numbers) == len(filled) > 1:
        return StoredNumber(f"{sum(numbers):.12g}")
    return filled[0] if len(filled) == 1 else " + ".join(filled)


def without_columns(table: Table, dropped: Collection[int]) -> Table:
    """Return the table without these columns. Its roles are still to be found."""
    if not dropped:
        return table
    old = table.columns
    kept = [at for at in range(old.width) if at not in dropped]

    def rows() -> Iterator[Row]:
        for number, cells in table.body():
            whole = cells + [""] * (old.width - len(cells))
            yield Row(number, [*(whole[at] for at in kept), *cells[old.width :]])

    settled = {
        role: one._replace(position=kept.index(one.position))
        for role, one in old.settled.items()
        if one.position in kept
    }
    numbers = [old.file_numbers()[at] for at in kept]
    columns = Columns([old.headers[at] for at in kept], settled=settled, numbers=numbers)
    return table._replace(columns=columns, own_rows=rows)


def _with_sums(table: Table, options: ReadOptions) -> Table:
    for name in (*options.roles.values(), *options.columns.values()):
        if parts := _parts(table.columns, name):
            gathered = {table.columns.file_numbers()[at]: Gathered({}, name) for at in parts}
            table = with_column(table, name, partial(_sum, parts, options.codes), {})
            table = without_columns(table._replace(gathered={**table.gathered, **gathered}), parts)
    return table


def with_mapped_columns(table: Table, options: ReadOptions) -> Table:
    """Return the table with a `Mapped` header for each column that the mapping speaks of."""
    table = _with_sums(table, options)
    if not (options.roles or options.describe or options.ignore or options.counts):
        return table
    old = table.columns
    tested = positions(old, map(column_of, options.where))
    listed = positions(old, (one["column"] for one in options.counts))
    chosen = positions(old, options.columns.values())
    ignored = set(positions(old, options.ignore))
    described = [at for at in positions(old, options.describe) if at not in chosen]
    roles = dict.fromkeys((*described, *ignored.intersection(tested)), "")
    roles |= {at: role for role, name in options.roles.items() for at in positions(old, [name])}
    headers = [Mapped.of(x, roles[at]) if at in roles else x for at, x in enumerate(old.headers)]
    table = table._replace(columns=replace(old.with_settled({}), headers=headers))
    table = without_columns(table, ignored - {*roles, *listed, *chosen})
    return _with_listed_counts(table, options) if listed else table


def without_unmentioned(table: Table, options: ReadOptions) -> Table:
    """Return the table without the file's columns that the mapping says nothing about."""
    old = table.columns
    tested = positions(old, map(column_of, options.where))
    headers = [
        Mapped.of(x, "") if at in tested and number and not isinstance(x, Mapped) else x
        for at, (x, number) in enumerate(zip(old.headers, old.file_numbers(), strict=True))
    ]
    others = [
        at for at, x in enumerate(headers) if old.file_numbers()[at] and not isinstance(x, Mapped)
    ]
    return without_columns(table._replace(columns=replace(old, headers=headers)), others)


def _with_listed_counts(table: Table, options: ReadOptions) -> Table:
    """Return the table with a row for each stream, species, reach and observer under `counts`.

    Columns that have the same names and the same quantity add up.
    """
    old, keys = table.columns, [key for key in _KEYS if any(key in one for one in options.counts)]
    groups: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    headers, gathered = dict[str, Mapped](), dict(table.gathered)
    for one in options.counts:
        quantity, names = one.get("quantity", LIVE), {key: one[key] for key in keys if key in one}
        role = "count" if quantity == LIVE else quantity
        headers[role] = Mapped.of(quantity.replace("_", " ").capitalize(), role)
        for at in old.named(one["column"]):
            groups[tuple(one.get(key, "") for key in keys)][role].append(at)
            gathered[old.file_numbers()[at]] = Gathered(names, headers[role])
    listed = {at for own in groups.values() for ats in own.values() for at in ats}
    kept = [at for at in range(old.width) if at not in listed and not sums_keys(old, at)]

    def rows() -> Iterator[Row]:
        for number, typed in table.body():
            cells = typed + [""] * (old.width - len(typed))
            for part, (names, own) in enumerate(groups.items()):
                values = [_sum(own.get(role, ()), options.codes, cells) for role in headers]
                long_row = [*(cells[at] for at in kept), *names, *values, *cells[old.width :]]
                yield Row(number * len(groups) + part, long_row)

    # The rows of one day that differ under `Repeat` are repeat counts.
    added = [
        Mapped.of("Repeat", "") if key == "observer" else Mapped.of(key.capitalize(), key)
        for key in keys
    ]
    added += headers.values()
    columns = Columns(
        [*(old.headers[at] for at in kept), *added],
        settled={
            role: Settled(at, _BY_MAPPING)
            for at, role in enumerate((*keys, *headers), len(kept))
            if role in (*_KEYS[:-1], "count")
        },
        numbers=[*(old.file_numbers()[at] for at in kept), *[0] * len(added)],
    )
    return table._replace(
        header_row=table.header_row * len(groups),
        columns=columns,
        own_rows=rows,
        parts=[old.headers[min(map(min, own.values()))] for own in groups.values()],
        layouts=tuple(layout for layout, role in ROLE_OF.items() if role in keys),
        gathered=gathered,
    )
