"""Load a mapping file. It is only data: plain text, lists and pairs, of limited size and depth."""

import difflib
import logging
import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spawnest.data.limits import FIRST_YEAR, LAST_YEAR, MAX_ROWS
from spawnest.errors import InputError
from spawnest.evidence.catalogue import CHOICES
from spawnest.messages import quoted
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.formats.files import read_content
from spawnest.reading.mapping.editing import edited, overridden
from spawnest.reading.mapping.regions import CELL_RANGE
from spawnest.reading.options import (
    COUNT_ROLES,
    LAYOUTS,
    LESS_ONE,
    LIVE,
    NO_SURVEY,
    ROLES,
    SAME_DAY,
    UNITS,
    ReadOptions,
)

if TYPE_CHECKING:
    from yaml import Node

FORMAT_VERSION = 1
MOST_BYTES, MOST_DEPTH = 250_000, 4
NAMES = ("stream", "species", "survey_type", "reach")
Reader = Callable[["Node"], Any]


class _Fault(Exception):
    def __init__(self, place: Any, text: str) -> None:  # noqa: ANN401
        super().__init__(f"line {place.start_mark.line + 1}: {text}")


def _text(node: "Node") -> str:
    """Return a value as it was typed. YAML's own rules would turn `NULL` and `no` into others."""
    if node.id != "scalar":  # type: ignore[attr-defined]
        raise _Fault(node, "write one value here, and put quotes around it if it has punctuation.")
    return " ".join(node.value.split())


def _word(words: Collection[str]) -> Reader:
    def read(node: "Node") -> str:
        if (text := _text(node)) in words:
            return text
        close = difflib.get_close_matches(text[:80], words, 1)
        way_out = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(words)}."
        raise _Fault(node, f"{quoted(text)} is not understood here. {way_out}")

    return read


def _checked(is_valid: Callable[[str], object], expected: str) -> Reader:
    def read(node: "Node") -> str:
        if not is_valid(text := _text(node)):
            raise _Fault(node, f"{quoted(text)} is not understood here. Write {expected}.")
        return text

    return read


def _whole(low: int, high: int) -> Reader:
    check = _checked(
        lambda text: re.fullmatch("[0-9]{1,9}", text) and low <= int(text) <= high,
        f"a whole number from {low} to {high}",
    )
    return lambda node: int(check(node))


def _switch(node: "Node") -> bool:
    return bool(_word(("true", "false"))(node) == "true")


def _list(item: Reader) -> Reader:
    def read(node: "Node") -> list[Any]:
        is_list = node.id == "sequence"  # type: ignore[attr-defined]
        return [*map(item, node.value if is_list else [node] * bool(node.value))]

    return read


def _entries(node: "Node") -> list[tuple["Node", "Node"]]:
    if node.value and node.id != "mapping":  # type: ignore[attr-defined]
        raise _Fault(node, "write each entry here as `name: value`.")
    return list(node.value)


def _pairs(key: Reader, value: Reader) -> Reader:
    return lambda node: {key(name): value(own) for name, own in _entries(node)}


def _record(readers: Mapping[str, Reader], needed: Collection[str]) -> Reader:
    def read(node: "Node") -> dict[str, Any]:
        found = {(key := _word(readers)(name)): readers[key](own) for name, own in _entries(node)}
        if missing := [key for key in needed if not found.get(key)]:
            raise _Fault(node, f"{missing[0]} is missing. Add it.")
        return found

    return read


def _is_amount(text: str) -> bool:
    return (number := read_number(text)) is not None and number >= 0


def _amounts(node: "Node") -> str:
    """Return a list of numbers as one text with commas."""
    is_list = _checked(lambda x: all(map(_is_amount, re.split(" ?, ?", x))), "numbers, as [1, 2]")
    return ",".join(_list(is_list)(node)).replace(" ", "")


def _readers(roles: Collection[str] | None) -> dict[str, Reader]:
    """Return the reader of each key. The roles of a yearly table are checked when it is read."""
    role, texts = _word(roles) if roles else _text, _list(_text)
    units = (*UNITS, LESS_ONE)
    counted = {"column": _text, "quantity": _word((LIVE, *ROLES)), "observer": _text}
    return {
        **dict.fromkeys(("sheets", "where", "describe", "ignore", "totals", "confirmed"), texts),
        **dict.fromkeys(NAMES[:3], _text),
        **dict.fromkeys(("day_first", "carcasses", "guess_the_rest"), _switch),
        "columns": _pairs(role, lambda node: "\n".join(texts(node))),
        "layout": _word(LAYOUTS),
        "same_day": _word(SAME_DAY),
        "rename": _pairs(_text, _checked(bool, "the new name")),
        "season": _whole(FIRST_YEAR, LAST_YEAR),
        "header_row": _whole(1, MAX_ROWS),
        "range": _checked(CELL_RANGE.fullmatch, "a range such as A3:F20, or A3:F"),
        "skip_rows": _list(_whole(1, MAX_ROWS)),
        "join": _record(keys := dict.fromkeys(("sheet", "key", "column"), _text), keys),
        "cells": _word((LIVE, *COUNT_ROLES[1:])),
        "counts": _list(_record(counted | dict.fromkeys(NAMES, _text), ["column"])),
        "labels": _list(_word((*NAMES, "year"))),
        "units": _pairs(
            role,
            _checked(
                lambda text: text in units or (_is_amount(text) and read_number(text)),
                f"a factor above 0, or one of: {', '.join(units)}",
            ),
        ),
        "codes": _pairs(
            _text,
            _checked(lambda text: text == NO_SURVEY or _is_amount(text), f"a count or {NO_SURVEY}"),
        ),
        "words": _pairs(_text, texts),
        "running_totals": _list(_word(("new_dead", "new_redds"))),
        "absent_reach": _word(("unwalked", "zero", "outside")),
        "redd_ids": _word(("reach", "stream", "none")),
        **{name: _word(one.words) if one.words else _amounts for name, one in CHOICES.items()},
    }


def _check_shape(content: bytes) -> None:
    """Refuse deep nesting, and the parts of YAML that can multiply data or call code."""
    import yaml

    depth = 0
    for event in yaml.parse(content, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MOST_DEPTH:
            raise _Fault(event, f"a mapping has at most {MOST_DEPTH} levels. Check the brackets.")
        if getattr(event, "anchor", None) or getattr(event, "tag", None):
            raise _Fault(event, "put quotes around text that starts with &, * or !.")


def _options_in(content: bytes, of_surveys: bool) -> ReadOptions:
    import yaml

    _check_shape(content)
    tree, readers = yaml.compose(content, yaml.SafeLoader), _readers(ROLES if of_surveys else None)
    entries, options = _entries(tree) if tree else [], ReadOptions()
    for name, node in entries:
        if _text(name) == "format_version" and _text(node) != str(FORMAT_VERSION):
            version = quoted(_text(node))
            raise _Fault(node, f"this release cannot read format_version {version}. Upgrade it.")
    # A key may stand twice, so that an answer can always be added at the end.
    keys = [_word((*readers, "format_version"))(name) for name, _ in entries]
    for key, (_, node) in zip(keys, entries, strict=True):
        options = edited(options, {key: readers[key](node)} if key in readers else {})
    if "guess_the_rest" in keys or not of_surveys:
        return options
    named = {role for role, header in options.columns.items() if header}
    is_grid = options.layout in ("dates", "weeks")
    has_date = is_grid or named & {"date", "day", "day_of_year"}
    has_count = options.counts or named & {*COUNT_ROLES, "redd_id"}
    return replace(options, guess_the_rest=not (has_date and has_count))


def parse_mapping(content: bytes, name: str, of_surveys: bool = True) -> ReadOptions:
    """Return the options in a mapping. Raises `InputError` with the line of the first fault."""
    import yaml

    if len(content) > MOST_BYTES:
        raise InputError(f"{name}: a mapping has at most {MOST_BYTES:,} bytes. Check the name.")
    try:
        return _options_in(content, of_surveys)
    except _Fault as fault:
        raise InputError(f"{name}, {fault}") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{name}, line {line}: this is not YAML ({error.problem}). Check the indentation, and "
            "put quotes around text that holds punctuation."
        ) from None
    except yaml.reader.ReaderError as error:
        line = content[: error.position].count(b"\n") + 1
        raise InputError(f"{name}, line {line}: this is not text. Save it as UTF-8.") from None


def beside(file: Path) -> Path:
    """Return the path of the mapping that belongs to a file without being named."""
    return file.parent / f"{file.stem}.mapping.yaml"


def mapping_of(file: Path | None, given: str = "") -> Path | None:
    """Return the path of the mapping that is `given`, or else of the one beside the file."""
    if given:
        return Path(os.path.expanduser(given))  # noqa: PTH111
    return beside(file) if file and os.path.isfile(beside(file)) else None  # noqa: PTH113


def with_mapping(options: ReadOptions, file: Path | None, of_surveys: bool = True) -> ReadOptions:
    """Return the file's mapping under the options, or the options alone if it has none."""
    if (path := mapping_of(file, options.mapping)) is None:
        return options
    if not options.mapping:
        logging.getLogger("spawnest").info("%s is read by the mapping %s.", file, path)
    mapping = parse_mapping(read_content(path), str(path), of_surveys)
    return overridden(mapping, replace(options, mapping=str(path), as_before=False))
