"""Compare names and headers without regard to case, accents or spacing."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def compact(text: str) -> str:
    """Letters and digits only, so that `Live Count`, `LIVE_COUNT` and `liveCount` are one."""
    return re.sub(r"[\W_]+", "", plain(text))


def identity(name: str) -> str:
    """Case, a curled apostrophe and the stop of `Alder Cr.` make no difference; other marks may."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"(?<=\w)\.$", "", text.replace("\u2019", "'"))


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
