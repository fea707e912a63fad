"""Everything there is to say about a file, gathered so that the user hears it all at once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from spawnest.errors import InputError
from spawnest.messages import listing

_SHOWN_OF_A_KIND = 10


class LeftOut(NamedTuple):
    """A row that gave no survey."""

    row: int
    reason: str


class _Remark(NamedTuple):
    rows: Sequence[int]
    text: str


class Findings:
    """Errors, warnings and rows left out.

    Each remark has a `kind`, a plural phrase such as "negative counts". Only the first few of a
    kind are spelled out, so that a fault on every row cannot hide a different one.
    """

    def __init__(self, place: str) -> None:
        self.place = place
        self.left_out: list[LeftOut] = []
        self._errors: dict[str, list[_Remark]] = defaultdict(list)
        self._warnings: dict[str, list[_Remark]] = defaultdict(list)

    def error(self, kind: str, rows: Sequence[int], text: str) -> None:
        self._errors[kind].append(_Remark(rows, text))

    def warn(self, kind: str, rows: Sequence[int], text: str) -> None:
        self._warnings[kind].append(_Remark(rows, text))

    def leave_out(self, row: int, reason: str) -> None:
        self.left_out.append(LeftOut(row, reason))

    def refuse(self, rows: Sequence[int], text: str) -> NoReturn:
        """Stop at a fault that makes it pointless to read on."""
        self.error(text, rows, text)
        raise self._refusal()

    def raise_errors(self) -> None:
        if self._errors:
            raise self._refusal()

    def warnings(self) -> tuple[str, ...]:
        return self._sentences(self._warnings)

    def _refusal(self) -> InputError:
        return InputError("\n".join(self._sentences(self._errors)))

    def _sentences(self, remarks_by_kind: dict[str, list[_Remark]]) -> tuple[str, ...]:
        shown: list[_Remark] = []
        for kind, unsorted in remarks_by_kind.items():
            remarks = sorted(unsorted, key=_first_row)
            shown += remarks[:_SHOWN_OF_A_KIND]
            if rest := remarks[_SHOWN_OF_A_KIND:]:
                rows = [row for remark in rest for row in remark.rows]
                shown.append(_Remark(rows, f"more {kind} ({len(rest):,} not shown)."))
        return tuple(
            f"{self.place}, {name_rows(rows)}: {text}" if rows else f"{self.place}: {text}"
            for rows, text in sorted(shown, key=_first_row)
        )


def _first_row(remark: _Remark) -> int:
    return min(remark.rows, default=0)


def name_rows(rows: Iterable[int]) -> str:
    """As in "row 5", or "row 5 and row 9", so that a search for either finds it."""
    return listing([f"row {row}" for row in sorted(set(rows))], most=4)
