"""Change a mapping. An option, an answer and a line of a mapping file are all such edits."""

import re
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from spawnest.reading.cells.text import compact
from spawnest.reading.options import ReadOptions

Edit = Mapping[str, Any]
"""Some fields of `ReadOptions`, with values as plain as those of a mapping file."""

_NOT_IN_A_FILE = ("mapping", "as_before", "roles", "wording", "kind")
KEYS = tuple(one.name for one in fields(ReadOptions) if one.name not in _NOT_IN_A_FILE)
_REPLACED = ("sheets", "counts")
"""An edit replaces these lists. It adds to the others."""


def edited(options: ReadOptions, edit: Edit) -> ReadOptions:
    """Return the options after an edit. A column that gets a role loses its earlier one."""
    changed: dict[str, Any] = {}
    for key, value in edit.items():
        old = getattr(options, key)
        if isinstance(old, tuple):
            value = tuple(value if key in _REPLACED else dict.fromkeys((*old, *value)))
        changed[key] = {**old, **value} if isinstance(old, Mapping) else value
    if given := edit.get("columns"):
        taken = {part for name in given.values() for part in (name, *name.split("+")) if name}
        kept = {role: name for role, name in options.columns.items() if name not in taken}
        changed["columns"] = kept | given
        # A column that loses its role is not new, so nobody needs to be asked about it.
        lost = [x for role in given for x in options.columns.get(role, "").split("+") if x]
        ignored = (*changed.get("ignore", options.ignore), *lost * (not options.guess_the_rest))
        changed["ignore"] = tuple(name for name in ignored if name not in taken)
    return replace(options, **changed)


def as_edit(options: ReadOptions) -> dict[str, Any]:
    """Return the edit that turns the default options into these."""
    usual = ReadOptions()
    return {key: x for key in KEYS if (x := getattr(options, key)) != getattr(usual, key)}


def column_of(condition: str) -> str:
    """Return the name of the column that a condition of `where` tests."""
    return re.split("!?=|[<>]", condition)[0].strip()


def overridden(mapping: ReadOptions, options: ReadOptions) -> ReadOptions:
    """Return a mapping under the options. A condition replaces the mapping's on the same column."""
    tested = {compact(column_of(condition)) for condition in options.where}
    where = tuple(one for one in mapping.where if compact(column_of(one)) not in tested)
    others = {name: getattr(options, name) for name in _NOT_IN_A_FILE}
    return edited(replace(mapping, where=where, **others), as_edit(options))


def as_yaml(edit: Edit) -> list[str]:
    """Return an edit as lines of a mapping file, with one line for each key."""
    import json

    import yaml

    def line(key: str, value: object) -> str:
        plain = json.loads(json.dumps([value]))
        style: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 10**9}
        return f"{key}: {yaml.safe_dump(plain, default_flow_style=True, **style).strip()[1:-1]}"

    return [line(key, value) for key, value in edit.items()]
