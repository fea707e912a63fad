"""Split a header such as `Chum Live` into its key (`Chum`) and what it measures (`Live`)."""

import re
from collections.abc import Callable
from typing import NamedTuple

from spawnest.data.limits import FIRST_YEAR, LAST_YEAR
from spawnest.reading.cells.date_formats import looks_like_date
from spawnest.reading.cells.names import (
    RUN,
    SPECIES,
    is_species_code,
    is_stream_name,
    words_of,
)
from spawnest.reading.cells.numbers import read_number
from spawnest.reading.cells.text import compact, has_digit, plain
from spawnest.reading.tables.headers import count_header

_MEASURE = re.compile(
    r"(?i)(?<![a-z])(?:a?live|dead|new|carcass(?:es)?|adults?|jacks?|redds?|counts?|fish|spawners)"
    r"(?![a-z])"
)
_SPECIES = re.compile(
    rf"(?i)(?<![a-z])(?:(?:{RUN})[ -](?:run )?)?(?:{SPECIES})(?:s| salmon)?(?![a-z])"
)
_PART = "reach|section|sec|segment|seg|site|unit|stretch|zone|area|transect"
_REACH = re.compile(
    rf"(?i)(?<![a-z])(?:(?:{_PART}) ?#?(?:\d[\d.]*[a-z]?(?:-\d[\d.]*)?| [a-z]| [ivx]+)"
    r"|[rs] ?\d+[a-z]?"
    rf"|(?:rm|rkm|km|mile) ?[\d.]+ ?(?:-|to) ?[\d.]+|(?:lower|mid|middle|upper)(?: (?:{_PART}))?)"
    r"(?![a-z\d])"
)
_WEEK = re.compile(r"(?i)(?<![a-z])(?:(?:stat\w*|iso|julian)\.? ?)?(?:week|wk|s?w)\.? ?#?(\d\d?)\b")


class Keyed(NamedTuple):
    key: str
    """The date, week, year, species, reach or stream that the column is about."""
    measure: str
    """The rest of the header. It is "" if the header is only the key."""


def _trimmed(text: str) -> str:
    return " ".join(re.sub(r"[(\[]\s*[)\]]", "", text).split()).strip(" -:,/")


def _around(pattern: re.Pattern[str], header: str, group: int = 0) -> Keyed | None:
    """Return the first match in the header as the key, and the text around it as the measure."""
    text = words_of(header)
    match = pattern.search(text)
    return match and Keyed(match[group], _trimmed(f"{text[: match.start()]} {text[match.end() :]}"))


def any_key(header: str) -> Keyed:
    """Return the header without words such as Live and Dead as the key."""
    text = words_of(header)
    return Keyed(_trimmed(_MEASURE.sub("", text)), " ".join(_MEASURE.findall(text)))


def _date(header: str) -> Keyed | None:
    # R and some databases put an X before a column name that starts with a digit.
    key, measure = any_key(re.sub(r"^X(?=\d)", "", header))
    if species := _species(key):
        key, measure = species.measure, f"{species.key} {measure}".strip()
    is_small_number = read_number(key) is not None and len(key.split(".")[0]) < 5
    return Keyed(key, measure) if looks_like_date(key) and not is_small_number else None


def _year(header: str) -> Keyed | None:
    found = _around(re.compile(r"(?<![\d/.-])X?(\d{4}(?:[-/]\d\d)?)(?![\d/.-])"), header, 1)
    return found if found and FIRST_YEAR <= int(found.key[:4]) <= LAST_YEAR else None


def _week(header: str) -> Keyed | None:
    found = _around(_WEEK, header, 1)
    return found if found and 1 <= int(found.key) <= 53 else None


def _species(header: str) -> Keyed | None:
    if is_stream_name(any_key(header).key) and not _SPECIES.search(header.split()[-1]):
        return None
    if found := _around(_SPECIES, header):
        return found
    keyed = any_key(header)
    return keyed if is_species_code(keyed.key) else None


def _stream(header: str) -> Keyed | None:
    keyed = any_key(header)
    return keyed if is_stream_name(keyed.key) else None


KEY_OF: dict[str, Callable[[str], Keyed | None]] = {
    "dates": _date,
    "weeks": _week,
    "years": _year,
    "streams": _stream,
    "reaches": lambda header: _around(_REACH, header),
    "species": _species,
}
"""For each layout with several columns of counts, the function that finds a header's key."""


def counts_live_fish(measure: str) -> bool:
    """Return whether a column with this measure can hold counts of live fish."""
    rest = _trimmed(_REACH.sub("", _SPECIES.sub("", measure)))
    return not rest or (count_header(rest) is not None and not has_digit(rest))


def is_total(header: str) -> bool:
    """Return whether the header names a sum or another summary of the other columns."""
    words = re.findall("[a-z]+", plain(words_of(header)))
    summaries = {"total", "totals", "tot", "sum", "all", "combined", "mean", "average", "max"}
    return bool(summaries & set(words)) or compact(header).startswith("total")
