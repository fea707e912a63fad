"""The sentences that give a season's answer. The terminal, the documents and the app share them."""

import math

from spawnest.data.flag_ranks import Rank, by_rank
from spawnest.data.formatting import fish
from spawnest.data.record import RecordRow
from spawnest.data.season import series_name
from spawnest.estimators.recommended import KNOWN
from spawnest.estimators.registry import METHODS

_STEPS_IN_ERROR = 5
"""An estimate is rounded to a power of ten that fits this many times into its standard error."""


def rounded(number: float | None, row: RecordRow) -> str:
    """Return an estimate or a limit of this row, without the digits that its error makes useless.

    Every number keeps two digits. A measured escapement and an index keep them all.
    """
    if not number or row.basis == KNOWN or "index_only" in row.flags:
        return fish(number)
    digits = math.floor(math.log10(number))
    useless = math.floor(math.log10(row.se / _STEPS_IN_ERROR)) if row.se else digits - 2
    return fish(round(number, -max(min(useless, digits - 1), 0)))


def rounded_interval(row: RecordRow) -> str:
    """Return the interval as "1,200 to 1,900", or as one limit, or "" if there is none."""
    lower, upper = rounded(row.lower, row), rounded(row.upper, row)
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}" if upper else ""


def basis_name(basis: str) -> str:
    """Return where an estimate comes from, such as "Pooled", or "" if there is no estimate."""
    if basis == KNOWN:
        return "Known escapement"
    return METHODS[basis].label if basis in METHODS else basis


def season_name(row: RecordRow) -> str:
    return f"{series_name(row.key[:3])}, {row.season}" if any(row.key[:3]) else str(row.season)


def answer(row: RecordRow) -> str:
    """Return one sentence with the number to report, its interval and what it rests on."""
    name = season_name(row) + (" (final)" if row.status == "final" else "")
    if row.estimate is None:
        return f"{name}: there is no estimate."
    number = rounded(row.estimate, row)
    if "index_only" in row.flags:
        number = f"an index of {number} fish, which is not an escapement"
    else:
        number = (
            f"{number} fish" if row.basis == KNOWN or not row.estimate else f"about {number} fish"
        )
    if interval := rounded_interval(row):
        number += f" ({row.level * 100:g}% interval {interval})"
    method = "" if row.basis == KNOWN else f", by the method {row.basis}"
    return f"{name}: {number}, from {row.rests_on}{method}."


def beside_usual(row: RecordRow) -> str:
    """Return what the usual method gives and why it differs, or "" if it adds nothing."""
    if row.usual_estimate is None or row.usual_method == row.basis:
        return ""
    text = f"The usual method ({row.usual_method}) gives {fish(row.usual_estimate)}"
    if not (row.estimate and row.usual_estimate):
        return f"{text}."
    ratio = row.usual_estimate / row.estimate
    if not row.difference_reason:
        return f"{text}, which is nearly the same."
    return f"{text}, which is {abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'}. " + (
        row.difference_reason
    )


def worst_rank(row: RecordRow) -> Rank | None:
    """Return the rank of the row's most serious flag, or None if it has no flags.

    The flags of the surveys cannot forbid the use of an escapement that was measured.
    """
    worst = next(iter(by_rank(row.flags)), None)
    return Rank.CHECK if worst is Rank.DO_NOT_USE and row.basis == KNOWN else worst
