"""Read the names of streams, species, survey types and reaches, with one spelling for each."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence

from spawnest.messages import listing, quoted
from spawnest.reading.cells.names import is_stream_name, names_a_stretch
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import Question, Until, answer, choice
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.headers import Mapped, may_separate_series
from spawnest.reading.tables.rows import Entry
from spawnest.reading.tables.table import Table

# These headers usually hold the stream, but may hold a reach or an observer.
_VAGUE_HEADERS = ("name", "site", "sitename", "location", "locationname")


def read_names(
    role: str, entries: Sequence[Entry], table: Table, default: str, findings: Findings
) -> list[str]:
    """Return the name in the column `role` on each row, or `default` where there is none.

    Different spellings of one name are all replaced by the most common one.
    """
    if role not in table.columns.positions:
        return [default] * len(entries)
    at = table.columns.positions[role]
    written = [entry.cells[at] or default for entry in entries]
    tally = Counter(written)
    spelling: dict[str, str] = {}
    commonest: dict[str, str] = {}
    for name in sorted(tally, key=lambda name: (-tally[name], not name.istitle(), name)):
        spelling[name] = commonest.setdefault(identity(name), str(name))
    names = [spelling[name] for name in written]
    if default and identity(default) not in commonest:
        findings.warn(
            "names that were not used",
            [table.header_row],
            f"{quoted(default)} is not used, as the column {quoted(table.columns.header(role))} "
            f"names the {role.replace('_', ' ')}. To use it instead, give --column {role}=.",
        )
    if role != "reach":
        _warn_of_doubtful_names(role, entries, names, table, findings)
    return names


def ask_about_mixed_series(
    entries: Sequence[Entry],
    groups: Sequence[Hashable],
    table: Table,
    findings: Findings,
    explained: Collection[int],
) -> None:
    """Ask if an unused column suggests that the rows of one series are different populations.

    Examples are two creeks with the same name in different watersheds, or a spring and a fall run.
    """
    for at in (at for at in unused_name_columns(table.columns) if at not in explained):
        header = table.columns.headers[at]
        firsts: dict[Hashable, Entry] = {}
        words = defaultdict[Hashable, set[str]](set)
        for entry, group in zip(entries, groups, strict=True):
            words[group] |= {entry.cells[at].casefold()} - {""}
        for entry, group in zip(entries, groups, strict=True):
            if not entry.cells[at]:
                continue
            first = firsts.setdefault(group, entry)
            if first.cells[at].casefold() != entry.cells[at].casefold():
                name = table.columns.name_of(at)
                question = Question(
                    f"these rows are taken as one series, though {quoted(header)} is "
                    f"{quoted(first.cells[at])} and {quoted(entry.cells[at])}. To keep them apart, "
                    "use --where or --column stream=NAME; to add them up, --column reach=NAME.",
                    (
                        answer("they are one run", describe=[name]),
                        answer("they are different runs", columns={"survey_type": name}),
                        answer("they are parts of the stream", columns={"reach": name}),
                    ),
                )
                own = [
                    e.row for e, other in zip(entries, groups, strict=True) if len(words[other]) > 1
                ]
                findings.ask(question, [first.row, entry.row], own)
                break


def unused_name_columns(columns: Columns) -> list[int]:
    """Return the positions of the columns that name a place, species or run but have no role."""
    return [
        at
        for at, header in enumerate(columns.headers)
        if at not in columns.positions.values() and may_separate_series(header)
    ]


def _warn_of_doubtful_names(
    role: str, entries: Sequence[Entry], names: Sequence[str], table: Table, findings: Findings
) -> None:
    """Warn of blank names, a vague stream header and wrongly decoded accents."""
    what, header = role.replace("_", " "), table.columns.header(role)
    first_rows: dict[str, int] = {}
    for entry, name in zip(entries, names, strict=True):
        first_rows.setdefault(name, entry.row)
    if "" in first_rows and len(first_rows) > 1:
        findings.warn(
            "blank names",
            [entry.row for entry, name in zip(entries, names, strict=True) if not name],
            f"the {what} is blank, so these surveys form a series of their own. "
            "If they belong to another, fill it in.",
        )
    is_vague = compact(header) in _VAGUE_HEADERS and not isinstance(header, Mapped)
    if (
        role == "stream"
        and is_vague
        and len(first_rows) > 1
        and not all(map(is_stream_name, first_rows))
    ):
        column = table.columns.name_of(at := table.columns.positions[role])
        column = f"#{table.columns.file_numbers()[at]}" if table.parts else column
        are_stretches = 2 * sum(map(names_a_stretch, first_rows)) > len(first_rows)
        question = choice(
            f"the column {quoted(header)} could name the stream, which keeps "
            f"{listing([quoted(name) for name in first_rows], most=3)} apart. "
            f"If they are reaches to add up, give --column 'reach={column}'.",
            answer("they are streams", columns={"stream": column}),
            answer("they are reaches of one stream", columns={"reach": column}),
            Until.ASSUMED if are_stretches and not table.columns.header("reach") else Until.AS_READ,
        )
        if table.columns.reasons[role] != "you chose it":
            findings.ask(question)
    accented = [name for name in first_rows if not name.isascii()]
    if table.sheet.encoding_guessed and accented:
        findings.warn(
            "guessed encodings",
            [first_rows[accented[0]]],
            f"the file is not UTF-8 and is read as Windows-1252, which gives {quoted(accented[0])}."
            " If that is misspelled, save the file as CSV (UTF-8).",
        )
