"""Find the numbers that differ from those of the last run or from final ones, and say why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from spawnest.data.formatting import fish
from spawnest.data.record import Change, Entry
from spawnest.data.season import CARCASS_COUNTS, date_of
from spawnest.data.season_data import SeasonData
from spawnest.data.stored_season import as_record, plain
from spawnest.evidence.catalogue import COMBINED, METHODS, OF_A_SEASON, SURVEYED
from spawnest.evidence.kind import Kind
from spawnest.evidence.rules import rules_of
from spawnest.messages import listing
from spawnest.pipeline.record.final import season_identity

_USES_OTHER_SEASONS = (COMBINED, *(n for n, m in METHODS.items() if m.is_pooled or m.by_series))
_MOST_DAYS = 3
_WORDS = {
    **dict.fromkeys(CARCASS_COUNTS, "carcasses"),
    **{"leave_alive": "share that leaves alive", "believe_counts": "choice to believe all counts"},
}


def changes_of(
    earlier: Sequence[Entry] | None, today: Sequence[Entry], record: Sequence[Entry]
) -> list[Change]:
    """Return the changes in order of season.

    `earlier` is the record of the last run, or None if there was none. `today` is what the present
    data give, and `record` is the same with the final seasons in place.
    """
    old, new, kept = (
        {season_identity(entry.row.key): entry for entry in entries}
        for entries in (earlier or (), today, record)
    )
    changes = []
    for name, entry in (old | kept).items():
        is_final = name in kept and entry.row.status == "final"
        before, after = entry if is_final else old.get(name), new.get(name)
        numbers = [one.row.estimate if one else None for one in (before, after)]
        is_same = before and after and _agree(*numbers)
        if is_same or (earlier is None and not is_final):
            continue
        reason = " ".join(_reasons(before, after))
        if is_final:
            reason = f"The final value is kept. {reason}"
        elif before and before.row.status == "final":
            reason = f"The season is no longer final. {reason}"
        status = entry.row.status if is_final else "preliminary"
        changes.append(Change(*entry.row.key, numbers[0], numbers[1], reason, status))
    return sorted(changes, key=lambda change: change.key)


def _agree(one: float | None, other: float | None) -> bool:
    """Return whether two numbers are the same in whole fish, or differ by under half a fish."""
    return fish(one) == fish(other) or (
        one is not None and other is not None and abs(one - other) < 0.5
    )


def _reasons(before: Entry | None, after: Entry | None) -> list[str]:
    if before is None or after is None:
        return ["The season is new." if after else "The project no longer has its surveys."]
    if before.season.is_blank or after.season.is_blank:
        return ["A row has an error." if after.season.is_blank else "A bad row was corrected."]
    reasons = [*_counts(before.surveyed, after.surveyed), *_values(before, after)]
    old, new = before.row, after.row
    if (before.empty_days, old.method) != (after.empty_days, new.method):
        reasons.append("The analyst's decisions changed.")
    if (
        before.pool != after.pool
        and not reasons
        and {old.basis, new.basis} & {*_USES_OTHER_SEASONS}
    ):
        reasons.append("Other seasons of the species changed, and this estimate uses them.")
    if old.basis and new.basis and old.basis != new.basis:
        reasons.append(f"The basis changed from {_name(old.basis)} to {_name(new.basis)}.")
    if before.made_with != after.made_with:
        reasons.append(f"It was made with {before.made_with}, and now with {after.made_with}.")
    return reasons or ["A setting, a covariate or the software changed."]


def _name(basis: str) -> str:
    return METHODS[basis].label.lower() if basis in METHODS else basis


def _counts(before: SeasonData, after: SeasonData) -> Iterator[str]:
    """Yield a sentence for the surveys that were added, dropped or corrected."""

    def by_day(season: SeasonData) -> dict[str, list[str]]:
        counts = defaultdict(list)
        for day, count in zip(season.days, season.counts, strict=True):
            counts[str(date_of(day, season.key.season))].append(fish(count))
        return counts

    old, new = by_day(before), by_day(after)
    changed = [day for day in old if day in new and old[day] != new[day]]
    for day in changed[:_MOST_DAYS]:
        yield f"The count of {day} changed from {listing(old[day])} to {listing(new[day])}."
    if changed[_MOST_DAYS:]:
        yield f"So did the count of {listing(changed[_MOST_DAYS:], _MOST_DAYS)}."
    if added := [day for day in new if day not in old]:
        yield f"The estimate now uses {listing(added, _MOST_DAYS)}."
    if dropped := [day for day in old if day not in new]:
        yield f"The estimate no longer uses {listing(dropped, _MOST_DAYS)}."


def _reaches(kind: Kind, season: SeasonData) -> list[object]:
    """Return a kind's reaches as plain values, without the sources of their stated values."""
    return [plain(replace(reach, sources={})) for reach in rules_of(kind).reaches(season)]


def _values(old: Entry, new: Entry) -> Iterator[str]:
    """Yield a sentence for the other inputs that differ, such as the survey life."""
    shared = np.intersect1d(old.surveyed.days, new.surveyed.days)
    before, after = (one.season.keep(np.isin(one.season.days, shared)) for one in (old, new))
    if (lives := (old.row.survey_life, new.row.survey_life))[0] != lives[1] and all(lives):
        yield f"The survey life changed from {lives[0]:g} to {lives[1]:g} days."
    names = [name for name in OF_A_SEASON if name != "survey_life"] + ["believe_counts"]
    if before.days.size == after.days.size:
        names += ["detection", "detection_sd", "coverage", *CARCASS_COUNTS]
    values = [as_record(one) | dict(one.values) for one in (before, after)]
    changed = [name for name in names if values[0].get(name) != values[1].get(name)]
    for kind in SURVEYED[1:]:
        if _reaches(kind, before) != _reaches(kind, after):
            yield f"The counts of {kind.label}, or the values of their reaches, changed."
    # An assumed standard deviation follows its mean, so it is no news of its own.
    means = {*changed, *(["survey_life"] if lives[0] != lives[1] else [])}
    if own := [n for n in changed if not (n.endswith("_sd") and n.removesuffix("_sd") in means)]:
        words = (_WORDS.get(name, name.replace("_sd", " SD").replace("_", " ")) for name in own)
        yield f"The {listing([*dict.fromkeys(words)])} changed."
    if before.sample != after.sample:
        yield "The sample of fish changed."
    if before.known != after.known:
        yield "The known escapement changed."
