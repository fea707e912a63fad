"""Recognise the headers of carcass counts, and find the one that goes with the live count."""

import re
from collections.abc import Sequence

from spawnest.reading.cells.text import compact
from spawnest.reading.tables.headers import (
    ADULT,
    COUNT,
    FILLER,
    LIVE,
    QUALIFIER,
    Mapped,
    count_header,
)

_DEAD = "dead|carcass(?:es)?|carcs?|mortalities|mort(?:e?s)?"
_NEW = "newly|new|fresh|nouve(?:aux|lles?)|chopped|pitch(?:ed)?|removed"
_KNOWN = re.compile(
    f"(?:{_DEAD}|{_NEW}|{ADULT}|{COUNT}|{QUALIFIER}|{FILLER}|all|found|recovered|lying)+"
)
_NEVER = re.compile(
    f"{LIVE}|cum|running|todate|season|pct|perc|prop|rate|survey$|^carcass(?:no|num|number)$"
)
_METHODS = {"air": "air", "drone": "air", "helicopter": "air", "foot": "ground"}
_METHODS |= {name: name for name in ("ground", "snorkel", "swim", "boat")}


def _word(header: str) -> str:
    return compact(header.replace("%", "pct").replace("#", "no")).replace("aerial", "air")


def _methods(word: str) -> set[str]:
    return {_METHODS[name] for name in re.findall(QUALIFIER, word) if name in _METHODS}


def _species(word: str) -> set[str]:
    return set(re.findall(QUALIFIER, word)) - _METHODS.keys()


def carcass_columns(role: str, headers: Sequence[str], live_header: str) -> list[int]:
    """Return the positions of the best columns for `role`, which is "dead" or "new_dead".

    A column must be for the same species and kind of survey as the live count. So `GROUND_DEAD`
    goes with `GROUND_LIVE`, and not with `AIR_LIVE`.
    """
    live = _word(live_header)
    if mapped := [at for at, x in enumerate(headers) if isinstance(x, Mapped) and x.role == role]:
        return mapped
    if re.search(f"{_DEAD}|jack|redd", live):
        return []
    ranks = {}
    for at, header in enumerate(headers):
        word = _word(header[:200])
        is_dead = re.search(_DEAD, word.replace("steelhead", "")) and not _NEVER.search(word)
        if not is_dead or isinstance(header, Mapped):
            continue
        is_twin = re.sub(f"{_DEAD}|{_NEW}", "", word) == re.sub(LIVE, "", live) != ""
        is_known = len(word) <= 40 and _KNOWN.fullmatch(word)
        if bool(re.search(_NEW, word)) != (role == "new_dead") or not (is_twin or is_known):
            continue
        if _goes_with(word, live, headers):
            is_general = (_methods(word), _species(word)) != (_methods(live), _species(live))
            ranks[at] = (not is_twin, is_general, not re.search(ADULT, word), "tot" in word)
    return [at for at, rank in ranks.items() if rank == min(ranks.values())]


def _goes_with(word: str, live: str, headers: Sequence[str]) -> bool:
    """Return whether the carcasses under `word` belong to the live fish under `live`."""
    counts = [_word(header) for header in headers if count_header(header)]
    if _species(word):
        if _species(word) != _species(live):
            return False
    elif _species(live) and any(_species(other) - _species(live) for other in counts):
        return False
    if _methods(word):
        return _methods(word) == (_methods(live) or {"ground"})
    # Where a file has counts from the air and from the ground, the ground crew found the carcasses.
    return "air" not in _methods(live) or all(_methods(other) <= {"air"} for other in counts)
