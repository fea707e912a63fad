"""The error for a season that a method cannot take, and the warnings about results."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import median

from spawnest.data.estimate import Result
from spawnest.data.formatting import fish
from spawnest.data.season import SeasonKey, date_of, series_name
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import RECOMMENDED, kinds_used_by, needs_survey_life
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.evidence.rules import kinds_in, rules_of
from spawnest.messages import listing


def require_survey_life(
    seasons: Iterable[SeasonData], methods: Iterable[str], place: str, way_out: str
) -> None:
    """Raise `InputError` if a method needs a survey life and some season has none.

    The message begins with `place` and ends with `way_out`, which tells the user what to do.
    """
    needing = [method for method in methods if needs_survey_life(method)]
    known_will_do = needing == ["recommended"]
    lacking = [
        season
        for season in seasons
        if math.isnan(season.survey_life)
        and season.has_live
        and not (season.is_blank or (known_will_do and season.known))
    ]
    if needing and lacking:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        rest = listing([kind.label for kind in kinds_in(lacking[0])[1:]])
        raise InputError(
            f"{place}: {needing[0]} needs a survey life, the mean days that a fish can be counted, "
            f"and there is none for the season {lacking[0].key}{others}. {way_out}"
            + f" To use only the {rest}, give --column count=."
            * bool(rest)
        )


def unused_evidence(
    seasons: Sequence[SeasonData], reported: Mapping[SeasonKey, Collection[str]]
) -> list[str]:
    """Return a warning if the methods that are `reported` for a season leave evidence unused."""
    series, unused = defaultdict(list), defaultdict(list)
    for season in seasons:
        series[season.key[:3]].append(season)
    for season in (season for season in seasons if season.key in reported):
        used = {name for method in reported[season.key] for name in kinds_used_by(method)}
        for kind in KINDS:
            if kind.name not in used and rules_of(kind).informs(season, series[season.key[:3]]):
                unused[kind].append(str(season.key))
    if not unused:
        return []
    parts = [f"the {kind.label} (for {listing(keys, 2)})" for kind, keys in unused.items()]
    return [
        f"the methods that were asked for do not use {listing(parts)}. To use all the evidence, "
        f"ask for the method {RECOMMENDED}."
    ]


def warnings_of(results: Iterable[Result]) -> list[str]:
    """Return the warnings about results: each doubtful count, and each corrected survey life."""
    doubted, corrected = defaultdict(list), defaultdict(list)
    for result in results:
        if "odd_count" in result.flags:
            doubted[result.key].append(result)
        if "life_corrected" in result.flags:
            corrected[result.key[:3]].append(result)
    return [*map(_odd_count_warning, doubted.values()), *map(_life_warning, corrected.values())]


def _odd_count_warning(results: Sequence[Result]) -> str:
    """Return the warning for the rows of one season that have the flag `odd_count`."""
    first = results[0]
    day = date_of(first.diagnostics["odd_count_day"] or 0, first.season)
    text = (
        f"{first.key}: the count of {fish(first.diagnostics['odd_count_fish'])} on {day} is "
        "doubtful. If it were right, fish would have vanished much faster than the survey life "
        "allows. Check it."
    )
    if not any((result.basis or result.method) in FROM_THE_MODEL for result in results):
        return f"{text} These estimates use it. The state-space and pooled methods leave it out."
    text += " The state-space and pooled methods leave it out, and the other methods use it."
    for result in results:
        if (otherwise := result.diagnostics.get("estimate_if_believed")) and result.estimate:
            times = f"{otherwise / result.estimate:.1f} times"
            text += f" If it were believed, the fit of this season alone would be {times} as high."
            break
    return f"{text} If it is right, give --believe-counts, or in a project set `believe_counts`."


def _life_warning(results: Sequence[Result]) -> str:
    """Return the warning for the rows of one series that have the flag `life_corrected`."""
    by_season = {result.season: result.diagnostics for result in results}
    stated, measured = (
        median(diagnostics.get(name) or math.nan for diagnostics in by_season.values())
        for name in ("stated_fish_days_per_fish", "fish_days_per_fish")
    )
    return (
        f"{series_name(results[0].key[:3])}: the known seasons show that the surveys count "
        f"{measured:.1f} fish-days per fish, but the stated survey life times detection is "
        f"{stated:.1f}. The pooled estimates are corrected for this. The other methods use the "
        "stated values, so check those."
    )
