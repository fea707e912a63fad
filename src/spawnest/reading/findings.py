"""Collect the errors, questions and warnings about a file, so that all are shown at once."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from spawnest.errors import InputError
from spawnest.reading.places import Places
from spawnest.reading.questions.question import Answer, Question, Unanswered, Until
from spawnest.reading.trace import Trace
from spawnest.reading.wording import Wording

_MAX_SHOWN_PER_KIND = 10

FILTERED, NO_COUNT = "filtered out by --where", "no count, so no survey"
"""Two reasons to leave a row out that are no fault of the row."""


class LeftOut(NamedTuple):
    """A row of the file that was not used as a survey, and the reason."""

    row: int
    reason: str
    table: str = ""
    """The sheet or the column of the row, if its number alone does not identify it."""


class _Message(NamedTuple):
    rows: Sequence[int]
    text: str


class Findings:
    """The errors, the warnings and the rows left out while one file is read.

    Each message has a `kind`, which is a plural phrase such as "negative counts". Only the first
    ten messages of each kind are shown, so that a fault on every row cannot hide a different fault.
    """

    def __init__(self, place: str, wording: Wording = Wording.OPTIONS) -> None:
        self.place, self.wording = place, wording
        self.trace = Trace()
        self.left_out: list[LeftOut] = []
        self.layout: list[str] = []
        """Sentences that say which tables were read, and how they were laid out."""
        self.same_day: list[str] = []
        """Sentences that say how rows were combined into surveys."""
        self.confirmed_years: set[int] = set()
        """The rows whose date has a year that agrees with a separate column for the year."""
        self._questions: list[tuple[Question, Sequence[int], Sequence[int]]] = []
        self._errors: dict[str, list[_Message]] = defaultdict(list)
        self._warnings: dict[str, list[_Message]] = defaultdict(list)

    @property
    def places(self) -> Places:
        return self.trace.places

    def error(self, kind: str, rows: Sequence[int], text: str, *answers: Answer) -> None:
        """Record an error and continue. `raise_errors` raises it later."""
        if answers:
            question = Question(text, answers, Until.STOP)
            if not any(one.answers == answers for one, *_ in self._questions):
                self.ask(question, rows)
                text += f" {question.ways_to_answer()}"
        self._errors[kind].append(_Message(rows, text))

    def ask(self, question: Question, rows: Sequence[int] = (), also: Sequence[int] = ()) -> None:
        """Record a question about these rows, or about all seasons. It may `also` change others."""
        self._questions.append((question, rows, also))

    def questions(self) -> list[Question]:
        """Return the questions, each with its place in the file and the counts that it is about."""
        placed = self.trace.rows.placed if self.trace.rows and self._questions else ()
        visits = {row: (series, day) for row, series, day in placed if day}
        return [
            replace(
                one,
                place=self._place_of(rows),
                visits=one.visits or [visits[row] for row in (*rows, *also) if row in visits],
            )
            for one, rows, also in self._questions
        ]

    def _place_of(self, rows: Sequence[int]) -> str:
        return f"{self.place}, {self.places.named(rows)}" if rows else self.place

    def warn(self, kind: str, rows: Sequence[int], text: str) -> None:
        self._warnings[kind].append(_Message(rows, text))

    def fault(self, is_error: bool, kind: str, rows: Sequence[int], text: str) -> None:
        """Record an error, or else a warning that also says that the value is not used."""
        if is_error:
            self.error(kind, rows, text)
        else:
            self.warn(kind, rows, f"{text} Until then it is not used.")

    def leave_out(self, row: int, reason: str) -> None:
        place, self.trace.left_out[row] = self.places.of(row), reason
        self.left_out.append(LeftOut(place.row, reason, place.within()))

    def refuse(self, rows: Sequence[int], text: str, *answers: Answer) -> NoReturn:
        """Raise `InputError` now, with this error and all the errors recorded before it."""
        self.error(text, rows, text, *answers)
        raise self._refusal()

    def raise_errors(self) -> None:
        """Raise `InputError` with all the recorded errors, if there are any."""
        if self._errors:
            raise self._refusal()

    def rows_with_errors(self, except_kinds: Collection[str]) -> set[int]:
        """Return the rows that have errors.

        Raises `InputError` if any error has no rows or is of one of `except_kinds`.
        """
        for kind, messages in self._errors.items():
            if kind in except_kinds or not all(message.rows for message in messages):
                raise self._refusal()
        return {row for each in self._errors.values() for message in each for row in message.rows}

    def excuse_errors(self, consequences: Mapping[int, str]) -> None:
        """Turn every error into a warning that ends with the consequences for its rows."""
        for kind, messages in self._errors.items():
            for rows, text in messages:
                endings = dict.fromkeys(consequences[row] for row in rows)
                self.warn(kind, rows, " ".join([text, *endings]))
        self._errors.clear()
        self._questions = [one for one in self._questions if one[0].until is not Until.STOP]

    def warnings(self) -> tuple[str, ...]:
        return self._sentences(self._warnings)

    def _refusal(self) -> InputError:
        stops = [one for one in self.questions() if one.until is Until.STOP]
        return Unanswered("\n".join(self._sentences(self._errors)), stops)

    def _sentences(self, messages_by_kind: dict[str, list[_Message]]) -> tuple[str, ...]:
        """Return the messages in order of row, each starting with its file and rows."""
        shown: list[_Message] = []

        def first_row(message: _Message) -> tuple[int, int]:
            return self.places.in_file_order(min(message.rows, default=0))

        for kind, unsorted in messages_by_kind.items():
            messages = sorted(unsorted, key=first_row)
            shown += messages[:_MAX_SHOWN_PER_KIND]
            if rest := messages[_MAX_SHOWN_PER_KIND:]:
                rows = [row for message in rest for row in message.rows]
                shown.append(_Message(rows, f"more {kind} ({len(rest):,} not shown)."))
        return tuple(
            f"{self._place_of(rows)}: {text}" for rows, text in sorted(shown, key=first_row)
        )


def name_rows(rows: Iterable[int]) -> str:
    """Return row numbers of a file as text, such as "row 5 and row 9"."""
    return Places().named(rows)
