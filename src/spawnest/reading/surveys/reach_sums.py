"""Add up the counts of several reaches into one survey."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from spawnest.data.season import Survey
from spawnest.reading.findings import Findings


def fish_present(survey: Survey) -> float:
    """Return the count, divided by the detection and the coverage that the file gives."""
    return survey.count / (survey.detection or 1) / (survey.coverage or 1)


def sum_counts(day: date, parts: Sequence[Survey], findings: Findings) -> Survey:
    """Add the counts of several reaches into one survey.

    Detection and coverage are weighted harmonic means. So count / (detection x coverage) for the
    result equals the sum of that value over the reaches.
    """
    if len(parts) == 1:
        return replace(parts[0], date=day)
    rows = tuple(sorted({row for part in parts for row in part.source_rows}))
    detection = _harmonic_mean([(part.detection, part.count) for part in parts])
    if detection and any(part.detection is None and part.count for part in parts):
        findings.warn(
            "days with a detection for only some reaches",
            rows,
            f"on {day} only some of the counts have a detection, so theirs ({detection:.3g}) is "
            "used for the rest. To avoid that, fill in the blanks.",
        )
    present = [part.count / (part.detection or detection or 1) for part in parts]
    coverage = None
    if any(part.coverage for part in parts):
        coverages = [part.coverage or 1 for part in parts]
        coverage = _harmonic_mean(list(zip(coverages, present, strict=True)))
    # A crew makes the same error in every reach on one day. So the standard deviations of detection
    # are averaged, and do not shrink as independent errors would.
    spreads = [(part.detection_sd, fish) for part, fish in zip(parts, present, strict=True)]
    # Rounding restores a count that was divided among the reaches that it spans.
    count = round(sum(part.count for part in parts), 7)
    reaches = frozenset(reach for part in parts for reach in part.reaches)
    by_reach: dict[str, float] = defaultdict(float)
    for reach, fish in (pair for part in parts for pair in part.reach_counts.items()):
        by_reach[reach] += fish
    factors = detection, _weighted_mean(spreads), coverage
    return Survey(day, count, *factors, rows, reaches=reaches, by_reach=dict(by_reach))


def _weighted_mean(pairs: Sequence[tuple[float | None, float]]) -> float | None:
    """Return the weighted mean of (value, weight) pairs, ignoring values that are None."""
    given = [(value, weight) for value, weight in pairs if value is not None]
    if len({value for value, _ in given}) <= 1:
        return given[0][0] if given else None
    values, weights = zip(*given, strict=True)
    return fmean(values, weights if any(weights) else None)


def _harmonic_mean(pairs: Sequence[tuple[float | None, float]]) -> float | None:
    """Return the weighted harmonic mean of (proportion, weight) pairs, ignoring None."""
    values = {value for value, _ in pairs if value}
    if len(values) == 1:
        return values.pop()
    inverse = _weighted_mean([(value and 1 / value, weight) for value, weight in pairs])
    return inverse and min(1.0, 1 / inverse)
