"""Small pieces of the sentences in errors and warnings."""

from collections.abc import Sequence


def listing(items: Sequence[str], most: int = 12) -> str:
    """As in "a, b and c", cut short after `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(text: str) -> str:
    """A cell as a message shows it: short, on one line and harmless to a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"
