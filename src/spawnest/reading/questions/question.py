"""A question about a file, and the edits of its mapping that answer it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import Any, NamedTuple

from spawnest.errors import InputError
from spawnest.reading.mapping.editing import Edit, as_yaml, edited
from spawnest.reading.options import ReadOptions

YEAR = "YEAR"
"""In an answer, this stands for a year that only the user knows."""
Visit = tuple[Sequence[str], date]
"""The stream, species and survey type of a count, and its day."""


class Answer(NamedTuple):
    meaning: str
    """A clause that can follow "if", such as "it is a running total"."""
    edit: Edit

    @property
    def has_a_blank(self) -> bool:
        """Whether the user must first put a year, a name or a number into the edit."""
        return bool(re.search(rf"'({YEAR}|NAME|NUMBER)'", repr(self.edit)))


def answer(meaning: str, **edit: Any) -> Answer:  # noqa: ANN401
    return Answer(meaning, edit)


class Until(Enum):
    """What happens until a question is answered."""

    AS_READ = auto()
    """The first answer says how the file has been read. The seasons get a flag."""
    ASSUMED = auto()
    """The first answer is likely, so the file is read again with it. The seasons get a flag."""
    SETTLED = auto()
    """The cells leave no other fair reading, so the first answer goes into the draft."""
    STOP = auto()


@dataclass(frozen=True)
class Question:
    text: str
    answers: Sequence[Answer]
    until: Until = Until.AS_READ
    change: float = 1.0
    """Roughly, the share by which another answer would change a number."""
    place: str = ""
    visits: Sequence[Visit] = ()
    """The counts that it is about. If there are none, it is about every season."""

    @property
    def reshapes(self) -> bool:
        """Whether it is still open which cells of the file are the table's counts."""
        keys = {"join", "layout", "counts", "sheets", "cells"}
        return not keys.isdisjoint(self.answers[0].edit) or self.until is Until.STOP

    def is_answered(self, options: ReadOptions) -> bool:
        return any(edited(options, one.edit) == options for one in self.answers)

    def ways_to_answer(self) -> str:
        ways = (
            " and ".join(f"`{line}`" for line in as_yaml(one.edit)) + f" if {one.meaning}"
            for one in self.answers
        )
        return f"In a mapping, write {'; or '.join(ways)}."

    def __str__(self) -> str:
        assumed = ""
        if self.until in (Until.AS_READ, Until.ASSUMED):
            assumed = f" Until you answer, it is assumed that {self.answers[0].meaning}."
        return f"{self.place}: {self.text}{assumed} {self.ways_to_answer()}"


def choice(
    text: str, as_read: Answer, other: Answer, until: Until, change: float = 1.0
) -> Question:
    """Return a question with two answers. The `other` comes first if it is assumed or settled."""
    return Question(
        text, (as_read, other) if until is Until.AS_READ else (other, as_read), until, change
    )


class Unanswered(InputError):
    """A file cannot be read until these questions are answered."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = questions
