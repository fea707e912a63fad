"""The sentences that give a season's answer. The terminal, the documents and the app share them."""

import math
from collections.abc import Iterable

from spawnest.data.flags import Rank
from spawnest.data.formatting import fish
from spawnest.data.record import Change, RecordRow
from spawnest.data.season import series_name
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import COMBINED, METHODS, kind_of
from spawnest.evidence.display import display_of, own_counts
from spawnest.evidence.flags import by_rank, in_plain_words, rank_of
from spawnest.evidence.known import KNOWN
from spawnest.messages import listing

_NAMES = {KNOWN: "Known escapement", "peak": "Expanded peak count", "mean": "Expanded mean count"}
_NAMES[COMBINED] = "Several kinds of count"
_DIGITS = 3


def _is_exact(row: RecordRow) -> bool:
    """Return whether the number is known, or is a count to which next to nothing is added."""
    is_measure = row.basis in METHODS and kind_of(row.basis).measures
    return row.basis == KNOWN or (is_measure and (row.cv or 0) < 0.005)


def rounded_number(number: float | None, row: RecordRow) -> float | None:
    """Return an estimate or a limit of this row, in whole fish and to three significant digits.

    A measured escapement and an index keep all their digits.
    """
    if not number or _is_exact(row) or "index_only" in row.flags:
        return number and round(number)
    return round(number, min(_DIGITS - 1 - math.floor(math.log10(number)), 0))


def rounded(number: float | None, row: RecordRow) -> str:
    return fish(rounded_number(number, row))


def rounded_interval(row: RecordRow) -> str:
    """Return the interval as "1,200 to 1,900", or as one limit, or "" if there is none."""
    lower, upper = rounded(row.lower, row), rounded(row.upper, row)
    if lower and upper:
        return f"{lower} to {upper}" * (lower != upper or not _is_exact(row))
    return f"at least {lower}" if lower else f"at most {upper}" if upper else ""


def method_name(method: str) -> str:
    """Return the label of a method or of a basis, such as "Pooled", or "" for none."""
    return _NAMES.get(method) or (METHODS[method].label if method in METHODS else method)


def season_name(row: RecordRow | Change) -> str:
    return f"{series_name(row.key[:3])}, {row.season}" if any(row.key[:3]) else str(row.season)


def answer(row: RecordRow) -> str:
    """Return one sentence with the number to report, its interval and what it rests on."""
    name = season_name(row) + (" (final)" if row.status == "final" else "")
    if row.estimate is None and (own := own_counts(row)):
        numbers = listing([f"{rounded(number, row)} {kind.label}" for kind, number in own.items()])
        return f"{name}: about {numbers}, from {row.rests_on}."
    if row.estimate is None:
        return f"{name}: there is no estimate."
    number = rounded(row.estimate, row)
    if "index_only" in row.flags:
        number = f"an index of {number} fish, which is not an escapement"
    else:
        number = f"{number} fish" if _is_exact(row) or not row.estimate else f"about {number} fish"
    if interval := rounded_interval(row):
        number += f" ({row.level * 100:g}% interval {interval})"
    is_fitted = row.basis not in METHODS or not METHODS[row.basis].is_instant
    method = "" if is_fitted else f", by the {_in_a_sentence(method_name(row.basis))}"
    return f"{name}: {number}, from {row.rests_on}{method}."


def _in_a_sentence(label: str) -> str:
    return label if label.startswith(("Gaussian", "Szerlong")) else label[0].lower() + label[1:]


def usual_name(row: RecordRow) -> str:
    """Return the name of the usual method, as it stands in a sentence."""
    method = METHODS.get(row.usual_method)
    return _in_a_sentence(method.label) if method else row.usual_method


def beside_usual(row: RecordRow) -> str:
    """Return what the usual method gives and why it differs, or "" if it adds nothing."""
    is_same = row.usual_method == row.basis and row.usual_estimate == row.estimate
    if row.usual_estimate is None or is_same:
        return ""
    text = f"The usual method ({usual_name(row)}) gives {fish(row.usual_estimate)}"
    if not (row.estimate and row.usual_estimate):
        return f"{text}."
    ratio = row.usual_estimate / row.estimate
    if not row.difference_reason:
        return f"{text}, which is nearly the same."
    size = f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'}"
    size = f"{ratio:.1f} times as many" if ratio >= 2 else size
    return f"{text}, which is {size}. {row.difference_reason}"


def shown_flags(row: RecordRow) -> list[str]:
    """Return the row's flags. Those of the surveys cannot forbid the use of a measured number."""
    is_measured = row.basis == KNOWN
    return [flag for flag in row.flags if not (is_measured and rank_of(flag) is Rank.DO_NOT_USE)]


def serious_flags(row: RecordRow) -> list[str]:
    """Return the flags that are more than notes."""
    return [flag for flag in shown_flags(row) if rank_of(flag) is not Rank.NOTE]


def flags_in_words(flags: Iterable[str]) -> str:
    """Return the flags by rank, as in "Check: no_tail. Note: few_surveys."."""
    return " ".join(f"{rank.label}: {', '.join(own)}." for rank, own in by_rank(flags).items())


def doubts_in_words(row: RecordRow) -> str:
    """Return the meanings of the row's serious flags, by rank and without their codes."""
    ranks = by_rank(serious_flags(row)).items()
    return " ".join(f"{rank.label}: {' '.join(map(in_plain_words, own))}" for rank, own in ranks)


def flags_in_brief(row: RecordRow) -> str:
    """Return the row's serious flags in words. The text is never blank."""
    return flags_in_words(serious_flags(row)) or ("Only notes" if shown_flags(row) else "None")


def change_in_words(change: Change) -> str:
    """Return how large a change is, as in "+12 (+3.5%)", or "" if a number is missing."""
    if change.before is None or change.after is None:
        return ""
    difference = round(change.after) - round(change.before)
    return f"{difference:+,}" + (
        f" ({change.after / change.before - 1:+.1%})" if change.before else ""
    )


def counted_and_error(row: RecordRow) -> str:
    """Return sentences that give the peak count, the fish-days and the standard error."""
    sentences = []
    if row.peak_count is not None:
        sentences.append(f"The highest count was {fish(row.peak_count)} live fish.")
    if row.fish_days is not None:
        trapezoid = fish(row.fish_days / (row.survey_life or 1))
        sentences.append(f"The expanded counts give {fish(row.fish_days)} fish-days.")
        sentences.append(f"The trapezoid divides them by the survey life, and gets {trapezoid}.")
    if row.se is not None:
        sentences.append(
            f"The number to report is {fish(row.estimate)} before rounding, with a standard "
            f"error of {fish(row.se)} and a CV of {row.cv:.0%}."
        )
    return " ".join(sentences)


def origin_in_words(row: RecordRow) -> str:
    """Return a sentence that divides the spawners by origin, or "" without a hatchery share."""
    if row.natural_spawners is None:
        return ""
    natural, hatchery = (
        f" (CV {cv:.0%})" if cv else "" for cv in (row.natural_cv, row.hatchery_cv)
    )
    return (
        f"Of the spawners, {fish(row.natural_spawners)} were of natural origin{natural} and "
        f"{fish(row.hatchery_spawners)} were from a hatchery{hatchery}."
    )


def summaries(row: RecordRow) -> str:
    """Return what each kind of evidence adds to the answer, and the origin of the spawners."""
    parts = (*(display_of(kind).summary(row) for kind in KINDS), origin_in_words(row))
    return " ".join(filter(None, parts))
