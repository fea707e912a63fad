"""Recognising the species of salmon from the name that a survey file gives it."""

import re
from collections.abc import Iterable
from typing import Literal

Salmon = Literal["chinook", "chum", "coho", "pink", "sockeye", "kokanee"]

# Kokanee come first, because they share their scientific name with sockeye.
_WORDS: dict[Salmon, str] = {
    "kokanee": "kokanee|kokanees|kokani|kennerlyi",
    "chinook": "chinook|chinooks|tshawytscha|tschawytscha|quinnat|tyee|king|kings",
    "chum": "chum|chums|keta|dog|dogs",
    "coho": "coho|cohos|cohoe|kisutch|silver|silvers",
    "pink": "pink|pinks|gorbuscha|humpy|humpie|humpies|humpback",
    "sockeye": "sockeye|sockeyes|nerka|red|reds|blueback",
}
# The numbers are the species codes of the Alaska Department of Fish and Game.
_CODES: dict[Salmon, str] = {
    "kokanee": "ko|kok",
    "chinook": "ck|cn|chk|chn|chin|chnk|chf|chs|410",
    "chum": "cm|chm|450",
    "coho": "co|coh|430",
    "pink": "pk|pke|pko|pnk|440",
    "sockeye": "sk|so|sx|sel|ser|sock|sox|420",
}
_OTHER_FISH = re.compile(
    r"\b(?:trout|steelhead|char|carp|sucker|chub|whitefish|lamprey|atlantic)\b"
)


def salmon_of(name: str) -> Salmon | None:
    """Return the Pacific salmon that a common name, code or scientific name stands for.

    The result is None for any other fish, and for a name that holds two species. The code "CH" is
    not recognised, because some agencies use it for Chinook and others for chum.

    >>> salmon_of("Fall Chinook"), salmon_of("O. kisutch"), salmon_of("PK"), salmon_of("trout")
    ('chinook', 'coho', 'pink', None)
    """
    words = " ".join(re.findall(r"[a-z]+|\d+", name.casefold()))
    if _OTHER_FISH.search(words):
        return None
    for salmon, codes in _CODES.items():
        if re.fullmatch(codes, words):
            return salmon
    named = [salmon for salmon, known in _WORDS.items() if re.search(rf"\b(?:{known})\b", words)]
    if len(named) > 1:
        # In "Red River chum" or "silver chum", the proper name decides and the nickname does not.
        named = [salmon for salmon in named if salmon in words]
    return named[0] if len(named) == 1 or named == ["kokanee", "sockeye"] else None


def line_of(species: str, year: int) -> str:
    """Return "odd" or "even" for pink salmon, whose two lines never mix, and "" for other fish."""
    return ("even", "odd")[year % 2] if salmon_of(species) == "pink" else ""


def by_line(species: str, years: Iterable[int]) -> dict[str, list[int]]:
    """Return the years of each line in order. The line of the latest year comes last."""
    lines = dict[str, list[int]]()
    for year in sorted(years):
        lines.setdefault(line_of(species, year), []).append(year)
    return dict(sorted(lines.items(), key=lambda item: item[1][-1]))
