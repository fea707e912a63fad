"""Compare names and headers without regard to case, accents or spacing."""

import re
import unicodedata
from functools import lru_cache

CACHED_CELLS = 2**15
"""The search for a header tests the same cells under each row that could be the header."""


def plain(text: str) -> str:
    """Return the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=CACHED_CELLS)
def compact(text: str) -> str:
    """Return only the letters and digits of the text, in lower case and without accents.

    `Live Count`, `LIVE_COUNT` and `liveCount` all become `livecount`.
    """
    return re.sub(r"[\W_]+", "", plain(text))


def identity(name: str) -> str:
    """Return the form of a name that is used to decide whether two names are the same.

    It ignores letter case, extra spaces, the style of apostrophe and a final full stop, as in
    `Alder Cr.`. Accents and other punctuation are kept.
    """
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"(?<=\w)\.$", "", text.replace("\u2019", "'"))


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
