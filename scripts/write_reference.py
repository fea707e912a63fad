"""Write the manual's tables of options, settings, columns and flags from their declarations.

In a page, a table stands between `<!-- generated: NAME -->` and `<!-- end -->`. With `--check`,
this changes nothing, and fails if a file is out of date.
"""

import ast
import inspect
import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from pathlib import Path
from typing import Any, get_args

import typer

from spawnest.cli import app
from spawnest.data.estimate import COLUMNS, Result
from spawnest.data.record import RECORD_COLUMNS, RecordRow
from spawnest.data.stated import StatedValue
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import OF_A_REACH, STATED
from spawnest.evidence.flags import FLAG_GROUPS
from spawnest.pipeline.sections import Section
from spawnest.pipeline.settings import Settings

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
LIST_OF_VALUES = re.compile(r"(?:^#   \w+ .*\n)+(?=assumptions:)", re.MULTILINE)


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(" ".join(x.split()).replace("|", r"\|") for x in cells) + " |\n"

    return line(headers) + "|---" * len(headers) + "|\n" + "".join(map(line, rows))


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def described_fields(owner: type) -> Iterator[tuple[list[str], str]]:
    """Yield each docstring in a class, with the names of the fields since the one before."""
    (definition,) = ast.parse(inspect.getsource(owner)).body
    assert isinstance(definition, ast.ClassDef)
    names: list[str] = []
    for statement in definition.body:
        match statement:
            case ast.AnnAssign(target=ast.Name(id=name)):
                names.append(name)
            case ast.Expr(value=ast.Constant(value=str(text))) if names:
                yield names, text
                names = []
    if names:
        sys.exit(f"{owner.__name__}.{names[-1]} has no docstring. Write one below that field.")


def columns_of(owner: type, columns: Sequence[str]) -> str:
    rows = [(code(own), text) for own, text in described_fields(owner) if own[0] in columns]
    return table(("Column", "Meaning"), rows)


def _option_row(option: Any) -> tuple[str, str, str]:  # noqa: ANN401
    about, _, stated_default = option.help.removesuffix("]").partition("[default: ")
    default = option.default.value if isinstance(option.default, Enum) else option.default
    shown = "" if option.is_flag or default in (None, "") else f"`{default}`"
    names = code(f"{one} {option.metavar or ''}".strip() for one in option.opts)
    if isinstance(option.default, Enum):
        about += f" One of {code(one.value for one in type(option.default))}."
    names = ", ".join(filter(None, (names, code(option.secondary_opts))))
    return names, about.replace("*", r"\*"), stated_default or shown


def options() -> str:
    """Return a table for each set of commands that share some options."""
    commands_with = defaultdict(list)
    group: Any = typer.main.get_command(app)
    for name, command in group.commands.items():
        for option in (one for one in command.params if one.opts[0].startswith("-")):
            commands_with[_option_row(option)].append(name)
    own, shared = defaultdict(list), []
    for row, commands in commands_with.items():
        if len(commands) == 1:
            own[commands[0]].append(row)
        else:
            shared.append((*row, ", ".join(commands)))
    headers = ("Option", "Meaning", "Default")
    parts = [f"## Options of several commands\n\n{table((*headers, 'Commands'), shared)}"]
    parts += [f"## Only `{name}`\n\n{table(headers, rows)}" for name, rows in own.items()]
    return "\n".join(parts)


def _keys_within(annotation: object) -> list[str]:
    """Return the keys that a setting's entries take. One phrase stands for the stated values."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        names = list(annotation.model_fields)
        if STATED.keys() <= set(names):
            return [*(f"`{one}`" for one in names if one not in STATED), "and any stated value"]
        return [f"`{one}`" for one in names]
    return [key for one in get_args(annotation) for key in _keys_within(one)]


def settings() -> str:
    defaults, rows = Settings().model_dump(mode="json"), []
    for names, text in described_fields(Settings):
        for name in names:
            keys = ", ".join(_keys_within(Settings.model_fields[name].annotation))
            default = json.dumps(defaults[name]).replace('"', "")
            rows.append(
                (code([name]), text + f" Its keys are {keys}." * bool(keys), f"`{default}`")
            )
    return table(("Setting", "Meaning", "Default"), rows)


def counts() -> str:
    rows = [(code([one.name]), kind.label, one.about) for kind in KINDS for one in kind.columns]
    return table(("Column", "Kind of evidence", "Holds"), rows)


def _smallest_unit(value: StatedValue) -> str:
    return value.varies_by + " or reach" * (
        value.varies_by == "survey" and value.name in OF_A_REACH
    )


def stated_values() -> str:
    rows = [
        (
            code([name]),
            value.quantity.about,
            "a month and a day" if value.is_date else value.quantity.expected,
            _smallest_unit(value),
        )
        for name, value in STATED.items()
    ]
    return table(("Value", "Meaning", "Allowed", "Can differ by"), rows)


def flags() -> str:
    return "\n".join(
        f"## {heading}\n\n"
        + table(
            ("Flag", "Rank", "Meaning"),
            [(code([name]), one.rank.label, one.meaning) for name, one in group.items()],
        )
        for heading, group in FLAG_GROUPS.items()
        if group
    )


TABLES: dict[str, Callable[[], str]] = {
    **{one.__name__: one for one in (options, settings, counts, stated_values, flags)},
    "record": lambda: columns_of(RecordRow, RECORD_COLUMNS),
    "results": lambda: columns_of(Result, COLUMNS),
}


def _values_as_comments() -> str:
    declared = [value for kind in KINDS for value in kind.values]
    width = max(len(value.name) for value in declared)
    lines = [(v.name, v.quantity.about + f" Also {v.sd_name}." * bool(v.sd)) for v in declared]
    return "".join(f"#   {name:{width}}  {about}\n" for name, about in lines)


def wanted() -> Iterator[tuple[Path, str]]:
    """Yield each file that has generated text, with what it should hold."""
    for page in sorted((ROOT / "docs").glob("*.md")):
        text = page.read_text(encoding="utf-8")
        yield page, BLOCK.sub(lambda x: f"{x[1]}\n{TABLES[x[2]]()}\n{x[3]}", text)
    config = ROOT / "config/config.yaml"
    text = config.read_text(encoding="utf-8")
    yield config, LIST_OF_VALUES.sub(lambda _: _values_as_comments(), text)
    yield ROOT / "config/schema.json", json.dumps(Settings.model_json_schema(), indent=2) + "\n"


def main(only_check: bool) -> None:
    stale = {path: text for path, text in wanted() if path.read_text(encoding="utf-8") != text}
    if only_check and stale:
        names = ", ".join(path.relative_to(ROOT).as_posix() for path in stale)
        sys.exit(f"These differ from the declarations: {names}. Run `make reference`.")
    for path, text in stale.items():
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(only_check="--check" in sys.argv)
