"""Find the names that stand for several reaches, such as `A-C`, `A+B` or a range of river miles."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spawnest.reading.cells.text import identity

_LIST = re.compile(r"\s*(?:[+&,;/]|\band\b)\s*")
_RANGE = re.compile(r"\s*(?:[-\u2013\u2014]|\b(?:to|through|thru)\b)\s*")
_LABEL = re.compile(r"^(?:reach(?:es)?|sections?|segments?)\b\s*")
_POINT = re.compile(r"([^\d]*?)\s*(\d*\.?\d+|\b[a-z])(?:\s*(?:km|mi|miles?))?")
_DECIMAL_COMMAS = re.compile(r"(\d),(\d+ ?- ?\d+),(\d)")
# Names are compared in pairs. A column with more names than this does not hold reaches.
_MOST_NAMES = 300


class Span(NamedTuple):
    """The reaches that one name stands for."""

    parts: frozenset[str]
    is_whole: bool
    """False if the name also covers a part of the stream that is never counted alone."""
    is_clear: bool
    """False if the name could also be that of one reach, as `1-2` or `Bridge-Falls` could."""


class _Stretch(NamedTuple):
    """A range of numbers or letters. Both ends are the same for a name such as `R2`."""

    prefix: str
    start: float
    end: float


def find_spans(names: Sequence[str]) -> dict[str, Span]:
    """Return the names that cover other names, given all the names in the order of the file."""
    if not 1 < len(names) <= _MOST_NAMES:
        return {}
    texts = {name: _LABEL.sub("", identity(name)) for name in names}
    texts = {name: _DECIMAL_COMMAS.sub(r"\1.\2.\3", text) for name, text in texts.items()}
    known = {text: name for name, text in texts.items()}
    stretches = {name: found for name, text in texts.items() if (found := _stretch(text))}
    # Beside a name such as 1-1, the name 1-2 is a code with two levels and not a range.
    if any(one.start == one.end and _RANGE.search(texts[name]) for name, one in stretches.items()):
        stretches = {}
    spans = {}
    for name, text in texts.items():
        if not (_RANGE.search(text) or _LIST.search(text)):
            continue
        if name in stretches:
            span = _of_stretch(stretches[name], stretches, is_clear="." in text)
        else:
            span = _of_list(text, known, stretches) or _of_words(text, known)
        if span and span.parts:
            spans[name] = span
    return spans


def _stretch(text: str) -> _Stretch | None:
    ends = [_POINT.fullmatch(end) for end in _RANGE.split(text)]
    points = [end.groups() for end in ends if end]
    if len(points) != len(ends) or len(points) > 2 or _LIST.search(text):
        return None
    (prefix, first), (second_prefix, last) = points[0], points[-1]
    if second_prefix not in ("", prefix) or first.isalpha() != last.isalpha():
        return None
    if first.isalpha():
        return _Stretch(f"{prefix} letter", *sorted([ord(first), ord(last)]))
    return _Stretch(prefix, *sorted([float(first), float(last)]))


def _of_stretch(whole: _Stretch, stretches: dict[str, _Stretch], is_clear: bool) -> Span | None:
    """Return the reaches whose numbers or letters lie within those of `whole`."""
    prefixes = {one.prefix for one in stretches.values() if one != whole}
    # The range 1-3 can stand for R1, R2 and R3.
    prefix = prefixes.pop() if len(prefixes) == 1 and not whole.prefix else whole.prefix
    inside = {
        name: one
        for name, one in stretches.items()
        if one.prefix == prefix
        and whole.start <= one.start <= one.end <= whole.end
        and one[1:] != whole[1:]
        # A single river mile is a place, and is no part of a range that ends there.
        and not (is_clear and one.start == one.end)
    }
    if not inside:
        return None
    ends = min(one.start for one in inside.values()), max(one.end for one in inside.values())
    return Span(frozenset(inside), ends == whole[1:], is_clear)


def _of_list(text: str, known: dict[str, str], stretches: dict[str, _Stretch]) -> Span | None:
    """Return the reaches of a list such as `Lower & Middle`, `R1+2` or `A-C, E`."""
    items = [item for item in _LIST.split(text) if item]
    if len(items) < 2:
        return None
    first = _POINT.fullmatch(items[0])
    prefix = items[0][: first.start(2)] if first else ""
    found: list[frozenset[str]] = []
    for item in items:
        if name := known.get(item) or known.get(prefix + item):
            found.append(frozenset([name]))
        elif (stretch := _stretch(item)) and (span := _of_stretch(stretch, stretches, False)):
            found.append(span.parts)
    is_whole = len(found) == len(items)
    # "Lower, side channel" is a reach of its own, although "Lower" is another.
    if not is_whole and not re.search(r"[+&]|\band\b", text):
        return None
    return Span(frozenset().union(*found), is_whole, is_whole and "/" not in text)


def _of_words(text: str, known: dict[str, str]) -> Span | None:
    """Return the reaches of a range whose ends are words.

    `Lower to Upper` runs from one reach to another. `Mouth-Falls` can join `Mouth-Bridge` and
    `Bridge-Falls`.
    """
    if len(ends := _RANGE.split(text)) != 2 or ends[0] == ends[1]:
        return None
    if all(end in known for end in ends):
        order = [other for other in known if other in ends or not _RANGE.search(other)]
        first, last = sorted(map(order.index, ends))
        return Span(frozenset(known[other] for other in order[first : last + 1]), True, False)
    links = [(_RANGE.split(other), name) for other, name in known.items() if other != text]
    routes: dict[str, frozenset[str]] = {ends[0]: frozenset()}
    places = [ends[0]]
    for place in places:
        for link, name in links:
            if len(link) == 2 and link[0] == place and link[1] not in routes:
                routes[link[1]] = routes[place] | {name}
                places.append(link[1])
    route = routes.get(ends[1], frozenset())
    return Span(route, True, False) if len(route) > 1 else None
