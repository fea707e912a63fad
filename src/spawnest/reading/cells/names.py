"""Recognise the names of species, streams and reaches in cells, headers and titles."""

import re
from functools import lru_cache

from spawnest.data.species import salmon_of
from spawnest.reading.cells.text import CACHED_CELLS, plain

RUN = "spring|summer|fall|autumn|winter|early|late"
SPECIES = (
    "chinook|chum|coho|pink|sockeye|kokanee|steelhead|cutthroat|bull trout|rainbow trout"
    "|tshawytscha|keta|kisutch|gorbuscha|nerka|mykiss"
)
WATER = r"creek|crk?|ck|river|brook|slough|fork|lake|stream|gulch|canyon|channel|branch"
_BESIDE_SPECIES = re.compile(rf"\b(?:{RUN}|run|salmon|trout|oncorhynchus|o|odd|even|year)\b")
_OTHER_CODES = re.compile("ch|sh|st|sth|sthd|stlhd|ct|cut|rbt?|bt|dv|chum?|chnk?|fch|sch")
_NAMED_WATER = re.compile(rf"\w.* (?:{WATER})\.?(?: ?\(.*\))?|(?:riviere|ruisseau) \w.*")


def words_of(text: str) -> str:
    """Return the text with spaces between its words, so that `ChumLive` becomes `Chum Live`."""
    return " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text).split())


def _bare_name(text: str) -> str:
    words = " ".join(re.findall(r"[a-z]+|\d+", plain(text)))
    return " ".join(_BESIDE_SPECIES.sub("", words.replace(" trout", "trout")).split())


@lru_cache(maxsize=CACHED_CELLS)
def is_species_name(text: str) -> bool:
    """Return whether the whole text is the name of a species, such as `Fall Chinook`."""
    return bool(re.fullmatch(SPECIES.replace(" ", "") + "|.{3,9}trout", _bare_name(text)))


@lru_cache(maxsize=CACHED_CELLS)
def is_species_code(text: str) -> bool:
    """Return whether the text is a code or a nickname of a species, such as `CM` or `King`.

    These words have other meanings too, such as an observer's initials or a colour.
    """
    name = _bare_name(text)
    return name.isalpha() and bool(salmon_of(name) or _OTHER_CODES.fullmatch(name))


def names_a_stretch(text: str) -> bool:
    """Return whether a name runs from one place to another, as `Dam to Mill` or `0.0-1.4` do."""
    return bool(re.search(r"\w to \w|\d\.\d+ ?- ?\d", text))


def is_stream_name(text: str) -> bool:
    """Return whether the text is a name that ends in a word such as Creek or River."""
    return len(text) < 80 and bool(_NAMED_WATER.fullmatch(plain(text)))
