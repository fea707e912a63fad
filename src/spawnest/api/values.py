"""Check the values that a caller passes, and name the option when one is wrong."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from numbers import Real
from typing import TypeVar

from spawnest.data.limits import Quantity
from spawnest.data.typical_values import TYPICAL, Typical
from spawnest.errors import InputError
from spawnest.reading.cells.month_days import EXPECTED_MONTH_DAY, read_month_day

T = TypeVar("T")


def option_name(keyword: str) -> str:
    """Return the command line's name for a keyword: `--survey-life` for `survey_life`."""
    return f"--{keyword.replace('_', '-')}"


def number(keyword: str, value: object, quantity: Quantity) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{option_name(keyword)}: {value!r} is not a number. {quantity.advice}")
    quantity.check(float(value), option_name(keyword))
    return float(value)


def number_or_typical(keyword: str, value: object, quantity: Quantity) -> float | Typical:
    """Return the number, or the word "typical" that asks for a published value."""
    if isinstance(value, str) and value.strip().lower() == TYPICAL:
        return TYPICAL
    return number(keyword, value, quantity)


def switch(keyword: str, value: object) -> bool:
    return one_of(keyword, value, (True, False))


def month_day(keyword: str, value: object, day_first: bool | None) -> str:
    """Return a date, or a text such as "10-25" or "25 Oct", as "MM-DD"."""
    found = f"{value:%m-%d}" if isinstance(value, date) else read_month_day(str(value), day_first)
    if found is None:
        raise InputError(
            f"{option_name(keyword)}: {value!r} is not a clear date. Give {EXPECTED_MONTH_DAY}."
        )
    return found


def whole_number(keyword: str, value: object, quantity: Quantity | None = None) -> int:
    """Return the value as an `int`. A float such as 3.0 is accepted, since R passes those."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise InputError(f"{option_name(keyword)}: {value!r} is not a whole number. Give one.")
    if quantity:
        number(keyword, value, quantity)
    return int(value)  # type: ignore[call-overload,no-any-return]


def one_of(keyword: str, value: object, choices: Iterable[T]) -> T:
    for choice in (choices := tuple(choices)):
        if choice == value:
            return choice
    names = ", ".join(map(str, choices))
    raise InputError(f"{option_name(keyword)}: {value!r} is not known. Choose from: {names}.")


def a_date(keyword: str, value: object) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise InputError(
            f"{option_name(keyword)}: {value!r} is not a date. Write it like 2021-10-25."
        ) from None


def as_list(value: T | Iterable[T] | None) -> list[T]:
    """Return the values of a repeatable option, which may be given as one value or several."""
    if value is None:
        return []
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]


def as_pairs(value: object) -> list[str]:
    """Return the values of an option as `NAME=VALUE` texts. They may be given as a dictionary."""
    if isinstance(value, Mapping):
        return [f"{name}={'' if each is None else each}" for name, each in value.items()]
    return [str(each) for each in as_list(value)]
