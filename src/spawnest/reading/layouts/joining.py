"""Join the survey tables of a file into one table with a row for each count."""

from collections.abc import Iterator, Sequence

from spawnest.data.limits import HEADER_SEARCH_ROWS, MAX_COLUMNS, MAX_ROWS
from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import compact, has_digit
from spawnest.reading.findings import Findings
from spawnest.reading.formats.sheet import Row
from spawnest.reading.layouts.long_form import long_form
from spawnest.reading.layouts.titles import with_labels
from spawnest.reading.mapping.columns import positions
from spawnest.reading.options import LAYOUTS, ReadOptions
from spawnest.reading.places import TABLE_STRIDE, Origin, Places
from spawnest.reading.questions.roles import answers_for
from spawnest.reading.tables.columns import Columns, pick_up_evidence
from spawnest.reading.tables.contents import find_roles
from spawnest.reading.tables.finding import Found, late_header_row
from spawnest.reading.tables.formulas import report_uncalculated_headers
from spawnest.reading.tables.rivals import settled_rivals
from spawnest.reading.tables.splitting import describe, set_aside_rows
from spawnest.reading.tables.table import Table


def one_table(found: Found, options: ReadOptions, findings: Findings) -> Table:
    """Return the surveys as one table. Raises `InputError` unless it has a date and a count."""
    tables = [long_form(table, options) for table in found.surveys]
    for index, table in enumerate(tables):
        columns = table.columns.with_settled(settled := settled_rivals(table))
        rivals = (at for role in settled for at in table.columns.ambiguous_roles[role])
        findings.trace.rivals.update(table.columns.headers[at] for at in rivals)
        columns = find_roles(columns, _sample(table), options, is_alone=len(tables) == 1)
        tables[index] = table._replace(columns=columns)
    tables = with_labels(tables, options, findings)
    sheets = list(dict.fromkeys(table.sheet.name for table in tables))
    if len(sheets) == 1 and sheets[0]:
        findings.place += f", sheet {quoted(sheets[0])}"
    # Each table has a second range of numbers, in which its header is named without a column.
    everything = [*tables, *found.surveys, *found.others]
    findings.trace.written, findings.trace.tables = found.surveys, tables
    findings.trace.others = found.others
    findings.trace.places = Places(
        [
            Origin(
                table.sheet.name * (len(sheets) > 1),
                table.parts,
                table.sheet.hidden_rows,
            )
            for table in everything
        ],
        len(tables),
    )
    header_rows = [
        (len(tables) + index) * TABLE_STRIDE + table.header_row
        for index, table in enumerate(found.surveys)
    ]
    _check_names(found.surveys, tables, options, header_rows[0], findings)
    for written, table, header_row in zip(found.surveys, tables, header_rows, strict=True):
        _check_limits(written, table, header_row, findings)
        report_uncalculated_headers(written, table, header_row, findings)
        _report_problems(table, header_row, options, findings)
    findings.raise_errors()
    for table, header_row in zip(tables, header_rows, strict=True):
        pick_up_evidence(table.columns, options, table.kind)
        for doubt in table.columns.warnings:
            findings.warn("warnings about columns", [header_row], doubt)
    for index, other in enumerate(found.others, 2 * len(tables)):
        _set_aside(other, index * TABLE_STRIDE, findings)
    findings.layout[:0] = _describe_layout(found.surveys, tables, sheets)
    joined = tables[0] if len(tables) == 1 else _stacked(tables, findings)
    return joined._replace(header_row=header_rows[0], own_rows=joined.body)


def _sample(table: Table) -> list[list[str]]:
    """Return the first rows, with rows from the rest if a name could still be found in them."""
    sample = table.first_rows()
    if {"stream", "species"} <= table.columns.positions.keys() or table.columns.width < 3:
        return sample
    later: list[Row] = []
    step = 1
    for index, row in enumerate(table.body()):
        if index >= len(sample) and index % step == 0:
            later.append(row)
            if len(later) > 200:
                later, step = later[::2], step * 2
    return sample + [table.cells(row) for row in later]


def _check_limits(written: Table, table: Table, header_row: int, findings: Findings) -> None:
    if any(written.columns.headers[MAX_COLUMNS:]):
        findings.refuse(
            [header_row], f"it has more than {MAX_COLUMNS:,} columns. Split it by stream or year."
        )
    if table.parts and len(table.parts) * sum(1 for _ in written.body()) > MAX_ROWS:
        findings.refuse(
            (), f"it has more than {MAX_ROWS:,} cells for counts. Split it by stream or year."
        )
    if not table.is_complete() and (late := late_header_row(table.sheet)):
        findings.refuse(
            [header_row - written.header_row + late],
            f"the header must be among the first {HEADER_SEARCH_ROWS} rows that are not empty. "
            "Delete some of the rows above it.",
        )


def _report_problems(
    table: Table, header_row: int, options: ReadOptions, findings: Findings
) -> None:
    columns = table.columns
    headers = [header for header in columns.headers if header]
    is_unnamed = columns.positions.keys() <= columns.settled.keys() and not table.is_complete()
    if is_unnamed and headers and all(map(has_digit, headers)):
        findings.refuse(
            [header_row],
            "the file has no header. Add a first row that names the columns, such as date,count.",
        )
    if options.layout not in (None, "surveys", *table.layouts):
        findings.refuse(
            [header_row],
            f"--layout {options.layout} means {LAYOUTS[str(options.layout)]}, but there are no "
            f"such columns of numbers among {columns.listed()}. Leave the option out.",
        )
    for problem in columns.problems:
        advice = columns.advice if problem == columns.problems[-1] else ()
        answers = answers_for(columns.asked[problem], table) if problem in columns.asked else ()
        findings.error(
            "problems with columns", [header_row], " ".join([problem, *advice]), *answers
        )


def _check_names(
    written: Sequence[Table],
    tables: Sequence[Table],
    options: ReadOptions,
    row: int,
    findings: Findings,
) -> None:
    """Refuse a mapping that takes a role or a count from a column that no table has."""
    for name in (*options.roles.values(), *(one["column"] for one in options.counts)):
        if name and not any(positions(one.columns, [name]) for one in (*written, *tables)):
            findings.refuse(
                [row],
                f"the mapping needs a column {quoted(name)}, but there are only "
                f"{written[0].columns.listed()}. Correct the header, or the mapping.",
            )


def _set_aside(table: Table, offset: int, findings: Findings) -> None:
    rows = [offset + number for number in set_aside_rows(table)]
    for row in rows:
        findings.leave_out(row, "part of a table that holds no surveys")
    findings.layout.append(f"Not read: {describe(table)}, from {findings.places.named(rows[:1])}.")
    findings.warn(
        "tables that hold no surveys",
        rows[:1],
        f"{describe(table)} starts here and is set aside, because it is not a table of surveys.",
    )


def _describe_layout(
    written: Sequence[Table], tables: Sequence[Table], sheets: Sequence[str]
) -> list[str]:
    """Return sentences that say where the tables are and how they hold their counts."""
    if len(sheets) > 1:
        where = f"The sheets {listing([quoted(name) for name in sheets])} are read together."
    else:
        rows = sorted({table.header_row for table in written})
        where = f"The header is in {listing([f'row {row}' for row in rows], most=4)}"
        where += f" of the sheet {quoted(sheets[0])}." if sheets[0] else "."
    if len(tables) > len(sheets):
        where += f" There are {len(tables)} tables of surveys."
    shapes = dict.fromkeys(table.layouts or ("surveys",) for table in tables)
    found = (" and ".join(LAYOUTS[layout] for layout in shape) for shape in shapes)
    return [where, *(f"The layout is {shape}." for shape in found)]


def _stacked(tables: Sequence[Table], findings: Findings) -> Table:
    """Return the rows of all the tables under one header.

    Columns are matched by their roles, and those without a role by their headers.
    """
    if len({table.columns.date_role() for table in tables}) > 1:
        findings.refuse(
            (),
            "one table gives whole dates and another gives them in parts. Write them in one way, "
            "or read one sheet at a time with --sheet NAME.",
        )
    position: dict[tuple[str, int], int] = {}
    headers: list[str] = []
    columns = Columns(headers)
    targets = []
    for table in tables:
        own = table.columns
        roles = {at: role for role, at in (own.positions | own.unasked).items()}
        names = [f"={roles[at]}" if at in roles else compact(h) for at, h in enumerate(own.headers)]
        keys = [(name, names[:at].count(name)) for at, name in enumerate(names)]
        for key, header in zip(keys, own.headers, strict=True):
            if position.setdefault(key, len(headers)) == len(headers):
                headers.append(header)
        targets.append([position[key] for key in keys])
        columns.positions |= {role: targets[-1][at] for role, at in own.positions.items()}
        columns.unasked |= {role: targets[-1][at] for role, at in own.unasked.items()}
        columns.reasons = own.reasons | columns.reasons
    columns.numbers = [*tables[0].columns.file_numbers(), *[0] * (len(headers) - len(targets[0]))]

    def rows() -> Iterator[Row]:
        for index, (table, target) in enumerate(zip(tables, targets, strict=True)):
            for number, cells in table.body():
                moved = [""] * len(headers)
                for at, cell in zip(target, cells, strict=False):
                    moved[at] = cell
                yield Row(index * TABLE_STRIDE + number, moved + cells[len(target) :])

    single_fish = all(table.single_fish for table in tables)
    return tables[0]._replace(columns=columns, own_rows=rows, single_fish=single_fish)
