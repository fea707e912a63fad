"""Parse a day that comes back every year, such as the usual peak of a run."""

import re

from spawnest.reading.cells.date_formats import read_date

EXPECTED_MONTH_DAY = "a month and a day, such as 10-25, or a date"
_LEAP_YEAR = 2000


def read_month_day(text: str, day_first: bool | None = None) -> str | None:
    """Return the month and day of a date as "MM-DD", or None if the text is not one clear date.

    The month comes first in `10-11`. In `10/11` the order is unclear, unless `day_first` gives it.

    >>> [read_month_day(text) for text in ("10-11", "25 Oct", "2021-02-03", "10/11", "300")]
    ['10-11', '10-25', '02-03', None, None]
    """
    text = text.strip()
    if re.fullmatch(r"\d{1,3}(?:[.,]0*)?", text):
        # A small number could be a day of the year, but also the usual peak count.
        return None
    dates = read_date(text, _LEAP_YEAR)
    if re.fullmatch(r"\d\d?-\d\d?", text):
        day_first = False
    preferred = None if day_first is None else dates[0 if day_first else 1]
    found = {f"{day:%m-%d}" for day in ([preferred] if preferred else dates[:2]) if day}
    return found.pop() if len(found) == 1 else None
