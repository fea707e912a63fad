"""Read a YAML file into typed settings, with errors that name the row."""

import difflib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from spawnest.errors import InputError

M = TypeVar("M", bound=BaseModel)
Place = tuple[str | int, ...]


def _rows(node: yaml.Node, place: Place = ()) -> Iterator[tuple[Place, int]]:
    """The row of every setting under `node`."""
    if isinstance(node, yaml.MappingNode):
        children = [(str(key.value), key, value) for key, value in node.value]
    elif isinstance(node, yaml.SequenceNode):
        children = [(index, item, item) for index, item in enumerate(node.value)]  # type: ignore[misc]
    else:
        return
    for name, marked, child in children:
        yield (*place, name), marked.start_mark.line + 1
        # Settings nest no deeper, and an alias can make the nesting endless.
        if len(place) < 4:
            yield from _rows(child, (*place, name))


def _names_at(model: type[BaseModel], place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str):
            kind = model.model_fields[part].annotation
            model = next(iter(get_args(kind)), kind)  # type: ignore[assignment]
    return list(model.model_fields)


def _explain(error: ErrorDetails, model: type[BaseModel]) -> str:
    place = error["loc"]
    name = next((part for part in reversed(place) if isinstance(part, str)), "the file")
    if error["type"] == "extra_forbidden":
        known = _names_at(model, place[:-1])
        close = difflib.get_close_matches(name, known, 1)
        way_out = (
            f"Did you mean {close[0]}?" if close else f"Remove it, or use: {', '.join(known)}."
        )
        return f"{name} is not a setting here. {way_out}"
    if error["type"] == "missing":
        return f"{name} is missing. Add it."
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if name == "format_version":
        return f"this release cannot read format_version {error['input']}. Upgrade SpawnEst."
    if error["type"] == "model_type":
        if isinstance(error["input"], str) and "file" in _names_at(model, place):
            return f"to name a file under {name}, write {{file: {error['input']}}}."
        names = ", ".join(f"`{each}: ...`" for each in sorted(_names_at(model, place)))
        return f"each entry of {name} is made of settings, from: {names}."
    return f"{name} is {error['input']!r}. {error['msg'].replace('Input', 'It')}."


def load_yaml(folder: Path, name: Path, model: type[M], overrides: Mapping[str, object]) -> M:
    try:
        content = (folder / name).read_bytes()
        values, tree = yaml.safe_load(content) or {}, yaml.compose(content, yaml.SafeLoader)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Check the file and who may read it.") from None
    except yaml.MarkedYAMLError as error:
        row = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{name}, row {row}: this is not YAML ({error.problem}). Check the indentation, and "
            "put quotes around text that holds punctuation."
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: this is not YAML ({error}). Save it as UTF-8 text.") from None
    if not isinstance(values, dict):
        raise InputError(f"{name}, row 1: write each setting as `name: value`.")

    rows: dict[Place, int] = {}
    for place, row in _rows(tree) if tree else ():
        if rows.setdefault(place, row) != row:
            raise InputError(
                f"{name}, row {row}: {place[-1]} is already set on row {rows[place]}. Keep one."
            )

    def locate(place: Place) -> str:
        if place[0] in overrides:
            return "--config"
        while place and place not in rows:
            place = place[:-1]
        return f"{name}, row {rows[place]}" if place else str(name)

    # A list whose last entry has been deleted reads as null.
    lists = {name for name, field in model.model_fields.items() if field.default == []}
    values |= {name: [] for name in lists if values.get(name) is None}
    try:
        return model.model_validate(values | dict(overrides))
    except ValidationError as error:
        problems = (f"{locate(each['loc'])}: {_explain(each, model)}" for each in error.errors())
        raise InputError("\n".join(problems)) from None
