"""Build the seasons of one series from its observations."""

from collections.abc import Mapping, Sequence
from typing import Any

from spawnest.data.season import Season, SeasonKey
from spawnest.evidence.catalogue import OF_A_REACH, OF_A_SEASON
from spawnest.evidence.reach_shares import missing_reaches
from spawnest.messages import listing, quoted
from spawnest.reading.findings import Findings
from spawnest.reading.surveys.mistyped_dates import find_mistyped_dates
from spawnest.reading.surveys.observations import Observation, Series
from spawnest.reading.surveys.reaches import REACH_SKIPPED, add_up, named_reaches
from spawnest.reading.surveys.season_boundaries import split_into_seasons
from spawnest.reading.tables.columns import Columns

MISTYPED_DATE = "stray_date"


def build_seasons(
    series: Series, observations: Sequence[Observation], columns: Columns, findings: Findings
) -> list[Season]:
    """Return the seasons of one series, with their flags. `observations` must be in file order."""
    by_year = split_into_seasons(observations)
    doubtful_rows = find_mistyped_dates(observations, by_year, findings)
    short_years = _years_missing_a_reach(by_year, findings)
    seasons = []
    for year, members in by_year.items():
        surveys, flags = add_up(members, findings)
        if year in short_years:
            flags.add(REACH_SKIPPED)
        if any(each.row in doubtful_rows for each in members):
            flags.add(MISTYPED_DATE)
        key = SeasonKey(*series, year)
        _warn_of_lone_coverage(members, findings)
        values = season_values(key, members, columns, findings)
        if surveys:
            seasons.append(
                Season(
                    key,
                    tuple(surveys),
                    flags=tuple(sorted(flags)),
                    count_header=str(columns.header("count")),
                    values=values,
                )
            )
    return seasons


def _warn_of_lone_coverage(members: Sequence[Observation], findings: Findings) -> None:
    """Warn if only a season's first row has a coverage, as when a merged cell is saved as text."""
    first, *others = sorted(members, key=lambda each: each.row)
    if (first.coverage or 1) < 1 and len(others) > 1 and not any(o.coverage for o in others):
        findings.warn(
            "coverage on the first row only",
            [first.row],
            "only this row of the season has a coverage, so the other surveys are taken to cover "
            "all the spawners. If it applies to them too, write it on every row.",
        )


def season_values(
    key: SeasonKey, members: Sequence[Observation], columns: Columns, findings: Findings
) -> dict[str, Any]:
    """Return the stated values that hold for the whole season.

    A value that may differ between reaches is left out if it does, and so is its sd.
    """
    values, has_reaches = {}, len({one.reach for one in members}) > 1

    def differs(role: str) -> bool:
        return len({one.values[role] for one in members if role in one.values}) > 1

    for role in OF_A_SEASON:
        if (
            role in OF_A_REACH
            and has_reaches
            and any(map(differs, {role, role.removesuffix("_sd")}))
        ):
            continue
        if (value := one_value(role, f"season {key}", members, columns, findings)) is not None:
            values[role] = value
    return values


def one_value(
    role: str, whose: str, members: Sequence[Observation], columns: Columns, findings: Findings
) -> Any:  # noqa: ANN401
    """Return the one value in the column `role`, or None if it is blank or rows disagree."""
    rows: dict[float | str, int] = {}
    for each in members:
        if (value := each.values.get(role)) is not None:
            rows.setdefault(value, each.row)
    if len(rows) > 1:
        name = role.replace("_", " ").replace("residents", "number of residents")
        values = listing([value if isinstance(value, str) else f"{value:g}" for value in rows], 4)
        findings.fault(
            role in columns.positions,
            f"seasons with more than one {name}",
            list(rows.values()),
            f"the {whose} has more than one {name} ({values}). "
            f"Give it one, or ignore the column with --column {role}=.",
        )
        return None
    return next(iter(rows), None)


def _years_missing_a_reach(
    by_year: Mapping[int, Sequence[Observation]], findings: Findings
) -> set[int]:
    """Return the years in which a usual reach was never counted, and warn of each."""
    reaches = {year: dict.fromkeys(named_reaches(own), 1.0) for year, own in by_year.items()}
    missing = missing_reaches(reaches)
    for year, names in missing.items():
        findings.warn(
            "seasons without a usual reach",
            [by_year[year][0].row],
            f"the season that starts on {by_year[year][0].date} has no count for the reach "
            f"{listing([quoted(reach) for reach in sorted(names)], 5)}, which other seasons have. "
            "The recommended estimate adds that reach's usual share of the fish, unless the file "
            "gives a coverage. The simple methods leave it out.",
        )
    return set(missing)
