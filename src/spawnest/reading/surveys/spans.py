"""Read a count that spans several reaches as a count of each of them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from spawnest.data.season import Survey
from spawnest.messages import listing, quoted
from spawnest.reading.cells.text import identity
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.observations import Observation
from spawnest.reading.surveys.reach_sums import sum_counts
from spawnest.reading.surveys.rounds import Round
from spawnest.reading.surveys.span_names import Span, find_spans

COUNTED_TWICE = "its fish are also in that day's other rows"


def spans_of(observations: Sequence[Observation]) -> dict[str, Span]:
    """Return the names in a season that stand for other reaches, each with its single reaches."""
    spans = find_spans(list(dict.fromkeys(one.reach for one in observations)))
    if not spans:
        return {}
    days: dict[date, dict[str, float]] = defaultdict(dict)
    for one in observations:
        days[one.date][one.reach] = one.count
    spans = {
        name: span
        for name, span in spans.items()
        if span.is_clear or not _is_own_reach(name, span, list(days.values()))
    }
    for name in sorted(spans, key=lambda name: len(spans[name].parts)):
        inner = (spans[part].parts if part in spans else {part} for part in spans[name].parts)
        spans[name] = spans[name]._replace(parts=frozenset().union(*inner))
    return {name: span for name, span in spans.items() if span.parts.isdisjoint(spans)}


def _is_own_reach(name: str, span: Span, days: Sequence[dict[str, float]]) -> bool:
    """Return whether the name is counted beside its supposed parts, and is seldom their sum."""
    pairs = [
        (day[name], sum(day.get(part, 0) for part in span.parts))
        for day in days
        if name in day and not span.parts.isdisjoint(day)
    ]
    is_sum = [math.isclose(*pair) for pair in pairs if any(pair)]
    return len(is_sum) > span.is_whole and 2 * sum(is_sum) < len(is_sum)


def divide_spans(days: Sequence[Round], spans: dict[str, Span], findings: Findings) -> None:
    """Replace each count of a span with counts of its reaches, which add up to the same number.

    It is divided in proportion to the reaches' mean counts. The division matters only where one of
    them is missed on another day.
    """
    counts: dict[str, list[float]] = defaultdict(list)
    for day in days:
        for name, part in day.reaches.items():
            counts[name].append(part.count)
    means = {name: fmean(values) for name, values in counts.items()}
    for day in days:
        _drop_subtotals(day, spans, findings)
        for name in sorted(day.reaches.keys() & spans.keys()):
            whole, parts = day.reaches.pop(name), sorted(spans[name].parts)
            _describe(name, whole, spans[name], findings)
            total = sum(means.get(reach, 0) for reach in parts)
            for reach in parts:
                share = means.get(reach, 0) / total if total else 1 / len(parts)
                part = replace(
                    whole, count=whole.count * share, reaches=frozenset([identity(reach)])
                )
                others = [day.reaches[reach]] if reach in day.reaches else []
                day.reaches[reach] = sum_counts(whole.date, [part, *others], findings)


def _describe(name: str, count: Survey, span: Span, findings: Findings) -> None:
    parts = listing([quoted(reach) for reach in sorted(span.parts)], most=5)
    findings.same_day.append(f"A count of {quoted(name)} covers {parts}.")
    if not span.is_whole:
        findings.warn(
            "counts of a longer stretch",
            count.source_rows,
            f"{quoted(name)} covers more of the stream than {parts}. The counts are unchanged, so "
            "the days with the shorter stretch may be low. Give those days a coverage.",
        )


def _drop_subtotals(day: Round, spans: dict[str, Span], findings: Findings) -> None:
    """Remove a span whose reaches were all counted that day, or else the counts within it."""

    def parts(name: str) -> frozenset[str]:
        return spans[name].parts if name in spans else frozenset([name])

    present = day.reaches.keys() & spans.keys()
    for name in sorted(present, key=lambda one: (len(parts(one)), not spans[one].is_whole, one)):
        inside = [other for other in day.reaches if other != name and parts(other) <= parts(name)]
        if not inside or name not in day.reaches:
            continue
        span, total = day.reaches[name], sum(day.reaches[other].count for other in inside)
        is_all = spans[name].is_whole and parts(name) == frozenset().union(*map(parts, inside))
        is_subtotal = is_all or span.count < total
        if is_subtotal and not math.isclose(span.count, total):
            findings.warn(
                "totals that differ from their reaches",
                span.source_rows,
                f"the count of {quoted(name)} on {span.date} is {span.count:.10g}, and the reaches "
                f"within it add up to {total:.10g}. The reaches are used. Correct the sum, or "
                "rename it if it is a reach of its own.",
            )
        findings.same_day.append(
            f"Where {quoted(name)} stands beside its own reaches, the fish are counted once."
        )
        for dropped in [name] if is_subtotal else inside:
            for row in day.reaches.pop(dropped).source_rows:
                findings.leave_out(row, COUNTED_TWICE)
