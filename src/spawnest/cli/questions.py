"""Ask the open questions about a file in the terminal, and save its mapping."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.cli.terminal import print_wrapped, warn
from spawnest.errors import InputError
from spawnest.messages import counted
from spawnest.reading.options import ReadOptions

if TYPE_CHECKING:
    from spawnest.reading.questions.question import Question
    from spawnest.reading.surveys.reader import Reading

HOW_TO_ANSWER = (
    "To answer in the terminal, give --ask. To get a mapping that lists the answers, give the "
    "command `spawnest check FILE --save-mapping MAPPING`."
)
_PLACEHOLDERS = {"YEAR": "The year", "NAME": "The header", "NUMBER": "The factor"}


def announce(file: Path, reading: "Reading") -> None:
    """Print one line on what was read, and how to answer the questions that follow it."""
    assert reading.account
    line = f"{file}: {reading.account.summary(reading.seasons)}."
    if reading.questions:
        line += f" It has {counted(len(reading.questions), 'open question')}. {HOW_TO_ANSWER}"
    print(line, file=sys.stderr)


def save_mapping(path: Path, text: str) -> None:
    """Write a mapping. An earlier one is kept beside it, and no other file is replaced."""
    from spawnest.reading.formats.files import read_content
    from spawnest.tables import write_bytes, write_text

    if path.is_file() and (old := read_content(path)).strip() and old != text.encode():
        if path.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(
                f"{path} is there already. Give the mapping a name that ends in .yaml."
            )
        write_bytes(path.with_name(f"{path.name}.bak"), old)
    write_text(path, text)
    print(f"Wrote {path}", file=sys.stderr)


def _typed(prompt: str) -> str:
    print(prompt, end=" ", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip()


def _ask(question: "Question", options: ReadOptions) -> ReadOptions | None:
    """Return the options with the user's answer, or None if the question is left open."""
    from spawnest.reading.mapping.editing import as_edit, as_yaml, edited
    from spawnest.reading.mapping.loading import parse_mapping

    print(file=sys.stderr)
    print_wrapped(f"{question.place}: {question.text}", file=sys.stderr)
    numbered = {str(number): one for number, one in enumerate(question.answers, 1)}
    for number, one in numbered.items():
        print_wrapped(f"{number}. {one.meaning[0].upper()}{one.meaning[1:]}.", "  ", sys.stderr)
    while typed := _typed("Type a number, or press Enter to leave it open:"):
        if typed not in numbered:
            continue
        edit, text = numbered[typed].edit, json.dumps(numbered[typed].edit)
        for word in (
            word
            for word in _PLACEHOLDERS
            if word in numbered[typed].meaning + str(edit.get("season"))
        ):
            text = text.replace(f'"{word}"', json.dumps(_typed(f"{_PLACEHOLDERS[word]}:")))
        try:
            checked = parse_mapping("\n".join(as_yaml(json.loads(text))).encode(), "Your answer")
        except InputError as error:
            warn(str(error))
        else:
            return edited(
                options, {key: as_edit(checked).get(key, value) for key, value in edit.items()}
            )
    return None


def answered(file: Path, options: ReadOptions, saves: bool = True) -> ReadOptions:
    """Return the options after each open question has been asked. They must hold the mapping."""
    from spawnest.reading.drafting import draft
    from spawnest.reading.formats.files import read_content
    from spawnest.reading.mapping.loading import beside
    from spawnest.reading.mapping.writing import mapping_text

    content, first, asked = read_content(file), options, list[object]()
    while waiting := [
        x for x in draft(content, str(file), options).questions if x.answers not in asked
    ]:
        asked.append(waiting[0].answers)
        options = _ask(waiting[0], options) or options
    if options == first or not saves:
        return options
    path = Path(options.mapping or beside(file))
    save_mapping(path, mapping_text(content, str(file), options))
    return replace(options, mapping=str(path))
