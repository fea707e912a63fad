"""Read a YAML file into typed settings. Text stays as it was typed, and errors name the row."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, cast, get_args, get_origin

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from spawnest.errors import InputError

M = TypeVar("M", bound=BaseModel)
Place = tuple[str | int, ...]
"""The names and list positions that lead to one setting."""
_TEXT, _NULL = "tag:yaml.org,2002:str", "tag:yaml.org,2002:null"


def _allowed_types(annotation: Any) -> list[Any]:  # noqa: ANN401
    """Return the types that an annotation allows, such as `str` and `NoneType`."""
    if get_origin(annotation) is Annotated:
        return _allowed_types(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for option in get_args(annotation) for kind in _allowed_types(option)]
    return [annotation]


def _with_text_kept(node: yaml.Node, annotation: object, loader: yaml.SafeLoader) -> yaml.Node:
    """Return a copy of `node` in which every setting of the type `str` is marked as text.

    Otherwise YAML reads 0412 as the octal number 266, 2021_22 as 202122, and `no` as false.
    """
    kind, *others = _allowed_types(annotation)
    if isinstance(node, yaml.ScalarNode) and kind is str:
        is_blank = node.tag == _NULL and (type(None) in others or not node.value)
        return node if is_blank else yaml.ScalarNode(_TEXT, node.value)
    lists = [each for each in (kind, *others) if get_origin(each) is list]
    if isinstance(node, yaml.SequenceNode) and lists:
        items = [_with_text_kept(item, get_args(lists[0])[0], loader) for item in node.value]
        return yaml.SequenceNode(node.tag, items)
    fields = getattr(kind, "model_fields", {})
    if isinstance(node, yaml.MappingNode) and (fields or get_origin(kind) is dict):
        loader.flatten_mapping(node)
        pairs = []
        for key, value in node.value:
            field = fields.get(str(key.value))
            inner = (field and field.annotation) if fields else get_args(kind)[1]
            pairs.append((_with_text_kept(key, str, loader), _with_text_kept(value, inner, loader)))
        return yaml.MappingNode(node.tag, pairs)
    return node


def _parse(content: bytes | str, annotation: object) -> Any:  # noqa: ANN401
    """Parse YAML, and keep as typed whatever is text according to `annotation`."""
    loader = yaml.SafeLoader(content)
    tree = loader.get_single_node()
    return tree and loader.construct_document(_with_text_kept(tree, annotation, loader))


def overrides_as_typed(
    overrides: Mapping[str, object],
    files: Iterable[Path | str],
    arguments: Iterable[str],
    model: type[BaseModel],
) -> dict[str, object]:
    """Return the settings from Snakemake's `--configfile` and `--config`, with text as typed.

    Snakemake has already parsed the `files` and `arguments` into `overrides`. It changes names such
    as 0412, and makes text of the numbers in a section, so we parse lists and sections again.
    The last one given wins.
    """
    again: dict[str, object] = {}
    for file in map(Path, files):
        with suppress(OSError, ValueError, yaml.YAMLError):
            values = _parse(file.read_bytes(), model) or {}
            if file.suffix == ".json" or "__use_yte__" in values:
                # JSON keeps text apart from numbers, and only Snakemake can fill in a template.
                values = dict.fromkeys(values)
            again |= values
    for name, _, text in (argument.partition("=") for argument in arguments):
        again[name] = None
        with suppress(KeyError, ValueError, yaml.YAMLError):
            again[name] = _parse(text, model.model_fields[name].annotation)
    return {
        name: again[name] if isinstance(again.get(name), list | dict) else value
        for name, value in overrides.items()
    }


def _rows(node: yaml.Node, place: Place = ()) -> Iterator[tuple[Place, int]]:
    """Yield the place and the row number of every setting under `node`."""
    if isinstance(node, yaml.MappingNode):
        children = [(str(key.value), key, value) for key, value in node.value]
    elif isinstance(node, yaml.SequenceNode):
        children = [(index, item, item) for index, item in enumerate(node.value)]  # type: ignore[misc]
    else:
        return
    for name, marked, child in children:
        yield (*place, name), marked.start_mark.line + 1
        # No setting lies deeper than this, and a YAML alias can make the nesting endless.
        if len(place) < 4:
            yield from _rows(child, (*place, name))


def _names_at(model: type[BaseModel], place: Place) -> list[str]:
    """Return the names of the settings that are allowed at `place`."""
    for part in place:
        if isinstance(part, str):
            kind = model.model_fields[part].annotation
            model = _allowed_types(next(iter(get_args(kind)), kind))[0]
    return list(model.model_fields)


def _explain(error: ErrorDetails, model: type[BaseModel]) -> str:
    """Return a validation error as a sentence that says what to change."""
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
    """Read the file `name` in `folder` as a `model`. The `overrides` replace its settings."""
    try:
        content = (folder / name).read_bytes()
        values, tree = _parse(content, model) or {}, yaml.compose(content, yaml.SafeLoader)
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

    # If the user has deleted every entry of a list, YAML reads the list as null.
    lists = {name for name, field in model.model_fields.items() if field.default == []}
    values |= {name: [] for name in lists if values.get(name) is None}
    for name_given, given in overrides.items():
        # As in Snakemake, `decline={share: 0.2}` leaves the section's other settings as they are.
        own = values.get(name_given)
        are_sections = isinstance(own, dict) and isinstance(given, dict)
        values[name_given] = {**cast("Any", own), **cast("Any", given)} if are_sections else given
    return validated(values, model, locate)


def validated(values: Mapping[str, object], model: type[M], locate: Callable[[Place], str]) -> M:
    """Return the values as a `model`, or raise `InputError`. `locate` says where a setting is."""
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        problems = (f"{locate(each['loc'])}: {_explain(each, model)}" for each in error.errors())
        raise InputError("\n".join(problems)) from None
