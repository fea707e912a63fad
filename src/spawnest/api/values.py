"""Check the values that a caller passes, and name the option when one is wrong."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from numbers import Real
from typing import TypeVar

from spawnest.data.limits import Quantity
from spawnest.errors import InputError

T = TypeVar("T")


def option_name(keyword: str) -> str:
    """Return the command line's name for a keyword: `--survey-life` for `survey_life`."""
    return f"--{keyword.replace('_', '-')}"


def number(keyword: str, value: object, quantity: Quantity) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{option_name(keyword)}: {value!r} is not a number. {quantity.advice}")
    quantity.check(float(value), option_name(keyword))
    return float(value)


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
