"""Write the draft of a mapping: all that was decided, and each open question with its answers."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from spawnest.errors import InputError
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.drafting import Attempt, Draft, draft
from spawnest.reading.mapping.columns import positions
from spawnest.reading.mapping.editing import KEYS, as_edit, as_yaml, column_of, overridden
from spawnest.reading.mapping.loading import FORMAT_VERSION, NAMES, parse_mapping
from spawnest.reading.options import LIVE, ReadOptions
from spawnest.reading.questions.question import Question
from spawnest.reading.questions.words import FEW_WORDS
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.tables.table import Table
from spawnest.reading.trace import DESCRIBES, passes_over, uses_of, written_tables

_NO_OPTIONS = ReadOptions()
_COMMENTS = {
    "guess_the_rest": "Whether SpawnEst may guess the roles and the layout that are not given.",
    "layout": "How the table holds its counts.",
    "cells": "What the counts are of.",
    "columns": "The header of the column that has each role.",
    "counts": "The columns of counts, and what each one counts.",
    "describe": "These columns have no role, but they say what a row is or which rows to keep.",
    "ignore": "These columns are not used.",
    "labels": "These are taken from the sheets' tabs or the tables' titles.",
    "words": "The words that these columns hold. Any other word is asked about.",
    "season": "The year of the dates. Change it for next year's file.",
}


def _asked_about(questions: Sequence[Question]) -> set[str]:
    """Return the columns that stay out of the draft, so that they are asked about again."""
    first = (one.answers[0].edit for one in questions)
    return {
        name
        for edit in first
        if len(edit) == 1
        for key in ("ignore", "describe")
        for name in edit.get(key, ())
    }


def _add_table(mapping: dict[str, Any], written: Table, attempt: Attempt, asked: set[str]) -> None:
    """Add the role of each column of one table, and its layout, to the `mapping`."""
    columns, uses, options = written.columns, uses_of(written, attempt.traces), attempt.options
    tables = [trace.tables[at] for trace, at in passes_over(written, attempt.traces)]
    gathered, sums = (
        {n: x for table in tables for n, x in table.gathered.items()},
        defaultdict(list),
    )
    tested = positions(columns, map(column_of, options.where))
    for at in range(columns.width):
        name, role, source = columns.name_of(at), uses.get(at + 1), gathered.get(at + 1)
        if source and source.names.keys() & {"date", "year"}:
            if source.header in ("Count", "New redds", "Visible redds") and role != "count":
                mapping["cells"] = role
        elif source and role and (source.names or options.counts):
            mapping["counts"][name] = {
                "column": name,
                **source.names,
                "quantity": LIVE if role == "count" else role,
            }
        elif role and role != DESCRIBES and not (source and role == "date"):
            sums[role].append(name)
        elif name not in asked and (
            columns.headers[at] or any(row[at] for row in written.first_rows())
        ):
            mapping["describe" if role or at in tested else "ignore"][name] = None
    for role, names in sums.items():
        mapping["columns"][role]["+".join(names)] = None
    layouts = [name for table in tables for name in table.layouts]
    grids = [name for name in layouts if name in ("dates", "weeks", "years")]
    is_single = any(
        trace.are_added and not trace.tables[0].kind for trace in attempt.traces if trace.tables
    )
    if grids or (is_single and not options.same_day):
        mapping["layout"] = grids[0] if grids else "fish"
    for table in tables:
        from_labels = (
            role
            for role, why in table.columns.reasons.items()
            if why.endswith((" name it", "label names it"))
        )
        mapping["labels"] |= dict.fromkeys(role for role in from_labels if role in (*NAMES, "year"))
    for at in tested:
        words = {written.cells(row)[at] for row in written.body()} - {""}
        if (
            uses.get(at + 1, DESCRIBES) == DESCRIBES
            and len(words) <= FEW_WORDS
            and all(read_number(x) is None for x in words)
        ):
            mapping["words"].setdefault(columns.name_of(at), sorted(words))


def _complete(found: Draft) -> dict[str, Any]:
    """Return the mapping that says all that was guessed."""
    attempt, options = found.settled, found.settled.options
    mapping: dict[str, Any] = {
        key: dict.fromkeys(getattr(options, key)) for key in ("describe", "ignore", "labels")
    }
    mapping |= {"columns": defaultdict(dict), "counts": {}, "words": dict(options.words)}
    for written in written_tables(attempt.traces):
        _add_table(mapping, written, attempt, _asked_about(found.questions))
    columns = {
        role: [*own] if len(own) > 1 else next(iter(own))
        for role, own in mapping["columns"].items()
    }
    tabs = {role: name for role, name in options.columns.items() if name == "Sheet"}
    mapping |= {
        "columns": tabs | columns,
        "counts": [*mapping["counts"].values()],
        "guess_the_rest": False,
    }
    mapping |= {key: [*mapping[key]] for key in ("describe", "ignore", "labels")}
    orders = [trace.day_first for trace in attempt.traces if trace.day_first is not None]
    mapping["day_first"] = orders[0] if orders else options.day_first
    return as_edit(options) | mapping


def _comment(text: str, indent: str = "# ") -> Iterator[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    yield from textwrap.wrap(printable, 100, initial_indent=indent, subsequent_indent=indent)


def _lines(mapping: dict[str, Any], found: Draft) -> Iterator[str]:
    yield "# How SpawnEst reads this table. The manual's page on mappings explains every line."
    yield f"format_version: {FORMAT_VERSION}"
    for key in ("guess_the_rest", *KEYS[:-1]):
        if (value := mapping.get(key)) in (None, "", [], (), {}):
            continue
        yield from ("", *_comment(_COMMENTS[key])) if key in _COMMENTS else ("",)
        if key == "counts":
            yield from (
                "counts:",
                *(f"  -{line[2:]}" for one in value for line in as_yaml({"x": one})),
            )
        elif isinstance(value, dict) and key != "join":
            yield f"{key}:"
            yield from (f"  {as_yaml({'x': {name: own}})[0][4:-1]}" for name, own in value.items())
        else:
            yield from as_yaml({key: value})
    for number, question in enumerate(found.questions, 1):
        yield from ("", *_comment(f"OPEN QUESTION {number}: {question.text}"))
        yield "# To answer, remove the # and the space from the lines of one answer."
        for one in question.answers:
            yield from _comment(f"If {one.meaning}:", "#   ")
            yield from (f"# {line}" for line in as_yaml(one.edit))
    if isinstance(found.outcome, InputError) and not found.questions:
        yield from ("", *_comment(f"The file cannot be read yet. {found.outcome}"))


def _result(found: Draft) -> object:
    """Return what two mappings must agree in: the seasons, and the questions that stay open."""
    seasons = found.outcome.every_season if isinstance(found.outcome, Reading) else None
    return seasons, sorted(repr(one.answers[0].edit) for one in found.questions)


def _without(mapping: dict[str, Any], apart: ReadOptions) -> dict[str, Any]:
    others = {key: x for key, x in as_edit(apart).items() if key != "columns"}
    where = [one for one in mapping.get("where", ()) if one not in apart.where]
    columns = (
        mapping.get("columns")
        if not mapping["guess_the_rest"]
        else {r: x for r, x in mapping.get("columns", {}).items() if r not in apart.columns}
    )
    return {k: x for k, x in mapping.items() if others.get(k) != x} | {
        "where": where,
        "columns": columns,
    }


def mapping_text(
    content: bytes,
    name: str,
    options: ReadOptions,
    found: Draft | None = None,
    apart: ReadOptions = _NO_OPTIONS,
) -> str:
    """Return the text of a mapping that reads the file as the `options` do.

    It allows no guess, provided that such a mapping gives the same seasons and the same questions.
    The options in `apart` are kept elsewhere, and are left out.
    """
    try:
        found = found or draft(content, name, options)
    except InputError as error:
        found = Draft(Attempt(options, (), error, ()), error, ())
    if isinstance(found.settled.outcome, Reading) and not any(x.reshapes for x in found.questions):
        text = "\n".join([*_lines(_without(_complete(found), apart), found), ""])
        with suppress(InputError):
            applied = overridden(parse_mapping(text.encode(), name), apart)
            if _result(draft(content, name, applied)) == _result(found):
                return text
    own = as_edit(found.settled.options) | {"guess_the_rest": options.guess_the_rest}
    return "\n".join([*_lines(_without(own, apart), found), ""])
