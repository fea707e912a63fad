"""The short list of what needs a person's attention, with the most serious first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

from spawnest.data.flags import Rank
from spawnest.data.formatting import fish
from spawnest.data.record import Change, Entry
from spawnest.data.season import date_of
from spawnest.evidence.flags import in_plain_words, rank_of
from spawnest.messages import counted, listing
from spawnest.models.default.doubtful_counts import doubtful_survey
from spawnest.reports import answers
from spawnest.reports.report import Report

_MOST_ITEMS, _MOST_NAMED = 6, 4
_OF_THE_SCHEDULE = {
    *("single_survey", "no_rise", "no_tail", "peak_first", "peak_last", "peak_assumed"),
    *("long_gap", "early_in_run", "census_assumed", "no_fish", "no_redds", "reach_filled"),
}
"""Nothing can be done about these in a past season, and its interval allows for them."""
NOTHING_FOUND = "The checks of the counts and of the results found nothing unusual."
_MAKE_A_MINIMUM = ("detection_assumed", "redd_detection_assumed")
_IMPLIED = {"peak_first": "no_rise", "peak_last": "no_tail"}
_NOISE = 3 * 2**0.5
"""A change is shown if it is over this many Monte Carlo errors of one estimate."""


def _name(entry: Entry, flag: str, differ: Sequence[bool]) -> str:
    """Return a season's name, with only those parts that `differ` between the report's series."""
    name = " ".join([*filter(None, compress(entry.row.key[:3], differ)), str(entry.row.season)])
    if flag == "odd_count" and (at := doubtful_survey(season := entry.season)) is not None:
        day = date_of(season.days[at], season.key.season)
        return f"{name} ({fish(season.counts[at])} fish on {day.day} {day:%B})"
    return name


def _of_flags(report: Report, latest: Sequence[Entry]) -> Iterator[str]:
    found, now = defaultdict[str, list[Entry]](list), {entry.row.key for entry in latest}
    for entry in sorted(report.record, key=lambda one: (-one.row.season, -(one.row.estimate or 0))):
        flags = answers.serious_flags(entry.row)
        for flag in {*flags} - {_IMPLIED.get(one) for one in flags}:
            found[flag].append(entry)

    differ = [
        len(set(names)) > 1 for names in zip(*(e.row.key[:3] for e in report.record), strict=True)
    ]

    def weight(flag: str) -> tuple[Rank, bool, bool, float, str]:
        """Put this year first, then the doubts about the data, and then the larger runs."""
        recent = [one.row.estimate or 0 for one in found[flag] if one.row.key in now]
        return rank_of(flag), not recent, flag in _OF_THE_SCHEDULE, -sum(recent), flag

    for flag in sorted(found, key=weight):
        own = [x for x in found[flag] if flag not in _OF_THE_SCHEDULE or x.row.key in now]
        names = [_name(entry, flag, differ) for entry in own]
        is_common = len(found[flag]) == len(report.record) > 1
        lead = "Every season" if is_common else listing(names, _MOST_NAMED)
        warning = " Do not use these numbers." * (rank_of(flag) is Rank.DO_NOT_USE)
        if own:
            yield f"{lead}: {in_plain_words(flag)}{warning}"


def _is_news(change: Change, report: Report) -> bool:
    if change.before is None or change.after is None:
        return change.before is not None
    results = report.by_season.get(change.key, {}).values()
    error = max((one.diagnostics.get("mc_error") or 0 for one in results), default=0)
    return abs(change.after - change.before) > _NOISE * error * change.before


def _of_changes(report: Report) -> Iterator[str]:
    news = [change for change in report.changes if _is_news(change, report)]
    for one in sorted(
        news, key=lambda x: (x.status != "final", -abs((x.after or 0) - (x.before or 0)))
    ):
        before, after = (fish(number) or "no number" for number in (one.before, one.after))
        text = f"the estimate changed from {before} to {after}."
        if one.status == "final":
            text = f"the final number is {before}, but today's data would give {after}."
        yield f"{answers.season_name(one)}: {text} {one.reason}"


def attention(report: Report, latest: Sequence[Entry], of_the_stock: Sequence[str]) -> list[str]:
    """Return the list. `latest` has the seasons of this year."""
    minimums = (x for x in _MAKE_A_MINIMUM if any(x in entry.row.flags for entry in latest))
    items = [*_of_flags(report, latest), *_of_changes(report)]
    if more := len(items[_MOST_ITEMS:]):
        items[_MOST_ITEMS:] = [f"The full report has {counted(more, 'more point')}."]
    items = [
        *report.omissions,
        *of_the_stock,
        *map(in_plain_words, minimums),
        *items,
        _of_past_schedules(report, latest),
    ]
    if warnings := len([*report.warnings, *report.multi_year.table_warnings]):
        items.append(
            f"The data and the settings gave {counted(warnings, 'warning')}. See the full report."
        )
    return [*filter(None, items)] or [NOTHING_FOUND]


def _of_past_schedules(report: Report, latest: Sequence[Entry]) -> str:
    """Return a sentence about the earlier seasons whose surveys missed a part of the run."""
    now = {entry.row.key for entry in latest}
    rows = [entry.row for entry in report.record if entry.row.key not in now]
    missed = sum(not {"no_rise", "no_tail", "long_gap"}.isdisjoint(row.flags) for row in rows)
    return (
        f"In {missed:,} of the {counted(len(rows), 'earlier season')}, the surveys missed "
        "the start or the end of the run, or had a long gap. "
        "Their estimates are less sure."
    ) * bool(missed)
