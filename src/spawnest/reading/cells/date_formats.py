"""Parse the text of one cell as a date, in any of the common formats.

`03/10/21` is a different date if the day, the month or the year comes first. So each cell is parsed
in all three orders, and `date_order` then chooses one order for the whole column.
"""

import re
from datetime import date, timedelta
from typing import NamedTuple

from spawnest.data.limits import FIRST_YEAR, LAST_YEAR
from spawnest.reading.cells.text import plain
from spawnest.reading.formats.sheet import NumberFrom1904

_MONTH_NAMES = (
    "january janvier",
    "february fevrier",
    "march mars",
    "april avril",
    "may mai",
    "june juin",
    "july juillet",
    "august aout",
    "september septembre",
    "october octobre",
    "november novembre",
    "december decembre",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_IGNORED_WORDS = re.compile(
    "(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    "|(?:lun|mer|mercre|jeu|ven|vendre|sam|same)(?:di)?|mardi|dim(?:anche)?|st|nd|rd|th|er|of|the|le"
)
_TIME = re.compile(
    r"(?:(?<=\d)[t:_]|[ ,]+(?:at |a )?)"
    r"(?:\d{1,2}(?::\d\d|h\d\d| h \d\d)(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?|\d{1,2} ?[ap]m)"
    r" ?(?:z|utc|gmt|[a-z]{1,2}[sd]t)? ?(?:[-+]\d\d(?::?\d\d)?)?(?= \d{4}$|$)"
)
# Spreadsheets store a date as the days since this one. It is 30 December, not 31, because Excel
# wrongly treats 1900 as a leap year.
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(10_000, 73_051)
_DAYS_TO_1904 = (date(1904, 1, 1) - _SPREADSHEET_DAY_ZERO).days


class PossibleDates(NamedTuple):
    """The date that a cell means in each order of its fields, or None where it is not valid."""

    day_first: date | None
    month_first: date | None
    year_first: date | None
    lacks_year: bool = False
    """Whether the cell has no year, so that the year must come from another column."""


UNREADABLE = PossibleDates(None, None, None)


def looks_like_date(text: str) -> bool:
    """Return whether the text can be read as a date, with or without a year."""
    return any(read_date(text, 2000)[:3])


def read_date(text: str, year: int | None = None) -> PossibleDates:
    """Return the date that the text means in each order of day, month and year.

    `year` is used if the text has no year. A time of day is ignored.
    """
    if len(text) > 60:
        return UNREADABLE
    text = _TIME.sub("", plain(text))
    if number := re.fullmatch(r"([0-9]+|[0-9]{2}[, ][0-9]{3})(?:[.,]([0-9]+))?", text):
        digits = re.sub("[, ]", "", number[1])
        # `7.10` is a day and a month, but `280.5` is noon of a day of the year.
        if len(digits) > 2 or not (number[2] or "").strip("0"):
            return _from_digits(digits, year)
    if re.search(r"[^a-z0-9 ,./_'\-\u2010-\u2015\u2019]", text):
        return UNREADABLE
    words = [word for word in re.findall("[a-z]+", text) if not _IGNORED_WORDS.fullmatch(word)]
    fields = re.findall("[0-9]+", text)
    if not words:
        return _from_fields(fields, year)
    if len(words) == 1 and words[0] in _MONTHS:
        # In `Oct 7-8` the second number is the end of a range, not a year.
        if re.fullmatch(r"[a-z]+\.? \d\d?-\d\d?|\d\d?[-/]\d\d? [a-z]+\.?", text):
            return UNREADABLE
        return _with_month(_MONTHS[words[0]], fields, year, starts_with_number=text[0].isdigit())
    return UNREADABLE


def in_usual_calendar(text: str) -> str:
    """Return the cell, with a day number that counts from 1904 changed to count from 1900."""
    if isinstance(text, NumberFrom1904) and re.fullmatch(r"[0-9]{5}(?:\.[0-9]+)?", text):
        return str(int(text[:5]) + _DAYS_TO_1904)
    return text


def limit_passed(text: str) -> str:
    """Return the limit in words if it alone keeps the text from being a date, or else ""."""
    if re.fullmatch("[0-9]{4,5}", text):
        first, last = _SPREADSHEET_DAYS[0], _SPREADSHEET_DAYS[-1]
        return f"a spreadsheet's day number must be from {first} to {last}"
    year = re.search(r"(?<![0-9])[0-9]{3,5}(?![0-9])|^[0-9]{4}(?=[0-9]{4}$)", text)
    is_outside = year and not FIRST_YEAR <= int(year[0]) <= LAST_YEAR
    if year and is_outside and looks_like_date(text.replace(year[0], "2000", 1)):
        return f"the year must be from {FIRST_YEAR} to {LAST_YEAR}"
    return ""


def read_month(text: str) -> int | None:
    """Return the month (1 to 12) from its number or its English or French name, or else None."""
    word = plain(text).removesuffix(".0").strip(".")
    return int(word) if re.fullmatch("0?[1-9]|1[0-2]", word) else _MONTHS.get(word)


def full_year(field: str) -> int:
    """Return a year in full. Two digits mean the latest such year that is not after next year."""
    if len(field) != 2:
        return int(field)
    latest = date.today().year + 1
    return latest - (latest - int(field)) % 100


def _from_digits(digits: str, year: int | None) -> PossibleDates:
    """Parse a date that is written as one number.

    The number may be a day of the year (300), a spreadsheet day number (44496), a year with a day
    of the year (2021300), or a date without separators (20211027 or 271021).
    """
    if len(digits) <= 3:
        return _unambiguous(_day_of_year(year, int(digits)), lacks_year=True)
    if len(digits) == 5 and int(digits) in _SPREADSHEET_DAYS:
        return _unambiguous(_SPREADSHEET_DAY_ZERO + timedelta(int(digits)))
    if len(digits) == 7:
        return _unambiguous(_day_of_year(int(digits[:4]), int(digits[4:])))
    if len(digits) == 8 and (day := _day(int(digits[:4]), int(digits[4:6]), int(digits[6:]))):
        return _unambiguous(day)
    if len(digits) in (6, 8):
        return _from_fields([digits[:2], digits[2:4], digits[4:]], year)
    return UNREADABLE


def _from_fields(fields: list[str], year: int | None) -> PossibleDates:
    """Parse a date that is written as two or three numbers, such as 27/10 or 27/10/2021."""
    if len(fields) not in (2, 3):
        return UNREADABLE
    first, second = int(fields[0]), int(fields[1])
    if len(fields) == 2:
        return PossibleDates(_day(year, second, first), _day(year, first, second), None, True)
    if len(fields[0]) == 4:
        return _unambiguous(_day(first, second, int(fields[2])))
    return PossibleDates(
        _day(full_year(fields[2]), second, first),
        _day(full_year(fields[2]), first, second),
        _day(full_year(fields[0]), second, int(fields[2])),
    )


def _with_month(
    month: int, fields: list[str], year: int | None, starts_with_number: bool
) -> PossibleDates:
    """Parse a date whose month is a name. `fields` are the numbers written beside the name."""
    if len(fields) == 1:
        return _unambiguous(_day(year, month, int(fields[0])), lacks_year=True)
    if len(fields) != 2:
        return UNREADABLE
    if len(fields[0]) == 4:
        return _unambiguous(_day(int(fields[0]), month, int(fields[1])))
    usual = _day(full_year(fields[1]), month, int(fields[0]))
    if len(fields[1]) == 4 or not starts_with_number:
        return _unambiguous(usual)
    return PossibleDates(usual, usual, _day(full_year(fields[0]), month, int(fields[1])))


def _unambiguous(day: date | None, lacks_year: bool = False) -> PossibleDates:
    """Return `day` as the result for every order of the fields."""
    return PossibleDates(day, day, day, lacks_year)


def _day(year: int | None, month: int, day: int) -> date | None:
    """Return the date, or None if it does not exist or its year is missing or out of range."""
    if year is None or not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _day_of_year(year: int | None, number: int) -> date | None:
    """Return the date of day `number` in `year`, or None if that year has no such day."""
    new_year = _day(year, 1, 1)
    day = new_year and new_year + timedelta(number - 1)
    return day if day and day.year == year else None
