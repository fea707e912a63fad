"""What every public function does on its way out: build a data frame, and word its errors."""

import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from spawnest.api.values import option_name
from spawnest.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

P = ParamSpec("P")
R = TypeVar("R")

_SWITCHES = {
    "--no-carcasses": "carcasses=False",
    "--day-first": "day_first=True",
    "--month-first": "day_first=False",
}
_TEXT_COLUMNS = {"failed_on"}
"""Columns of text that can be empty on every row."""


def data_frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> "pd.DataFrame":
    """Return the rows as a data frame, in which a missing number is NaN."""
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    empty = [name for name in columns if name not in _TEXT_COLUMNS and frame[name].isna().all()]
    return frame.astype(dict.fromkeys(empty, float))


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Make the errors of a public function name the keyword for each option that they mention."""
    names = inspect.signature(function).parameters
    keywords = {option_name(name): f"the keyword {name}" for name in names} | _SWITCHES

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            return function(*args, **kwargs)
        except InputError as error:
            words = dict.fromkeys(word.strip(".,:;=()'") for word in str(error).split())
            hints = [f"{word} is {keywords[word]}" for word in words if word in keywords]
            note = f"\nIn Python, {' and '.join(hints)}." if hints else ""
            raise InputError(f"{error}{note}") from None

    return call
