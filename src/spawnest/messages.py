"""Format lists and cell values for use in errors and warnings."""

from collections.abc import Sequence


def listing(items: Sequence[str], most: int = 12) -> str:
    """Return the items as "a, b and c". Those after the first `most` become "and 5 more"."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(text: str) -> str:
    """Return the text in quotation marks, for use in a message.

    The text is cut to 60 characters. Line breaks and control characters become spaces, so that they
    cannot disturb a terminal.
    """
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"
