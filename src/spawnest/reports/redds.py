"""Show the work behind an estimate from redds: each reach's result, and the values used."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from spawnest.data.assumptions import ASSUMED_SURVEY_LIFE_CV
from spawnest.data.formatting import fish
from spawnest.data.record import Entry, RecordRow
from spawnest.data.redds import ASSUMED_REDD_CV
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.redds.baselines import gaussian_of, standard_error, sum_of
from spawnest.reports.blocks import Table

REACH_HEADERS = (
    *("Reach", "Surveys", "Redds counted", "Net error"),
    *("Sum", "SE of sum", "Gaussian area", "SE of area"),
)


def reach_rows(season: SeasonData) -> Iterator[tuple[str, list[float | None]]]:
    """Yield the name and the numbers of each reach, in the order of `REACH_HEADERS`."""
    for reach in season.redds:
        numbers: list[float | None] = [reach.days.size, reach.found, reach.detection or 1.0]
        for method in (sum_of, gaussian_of):
            found = method(reach, season.redd_life)
            se = standard_error(replace(season, redds=(reach,)), [found])
            can_say = reach.are_new or season.redd_life or not reach.found
            numbers += [found.redds, se] if can_say else [None, None]
        yield (reach.name or "Whole stream") + ", most visible" * (not reach.are_new), numbers


def reach_table(season: SeasonData) -> Table | None:
    """Return the table of each reach's redds by the agencies' two methods, if there are redds."""
    forms = (",.0f", ",.0f", ".2f", ",.0f", ",.1f", ",.0f", ",.1f")
    rows = [
        [name, *("" if x is None else format(x, form) for x, form in zip(own, forms, strict=True))]
        for name, own in reach_rows(season)
    ]
    return Table(REACH_HEADERS, rows, range(1, len(REACH_HEADERS))) if rows else None


def redd_count_rows(season: SeasonData) -> Iterator[tuple[str, str, float | None, float | None]]:
    """Yield the reach, the date, and the new or else the visible redds of each survey."""
    for reach in season.redds:
        for day, count in zip(reach.days, reach.counts.tolist(), strict=True):
            new, visible = (count, None) if reach.are_new else (None, count)
            yield reach.name, str(date_of(day, season.key.season)), new, visible


def redds_in_words(row: RecordRow) -> str:
    """Return sentences that give the redds, the fish per redd and the origin of the spawners."""
    sentences = []
    if row.redds is not None:
        sentences.append(
            f"About {fish(row.redds)} redds were dug (standard error {row.redds_se:,.1f})."
        )
    if row.fish_per_redd:
        sentences.append(f"There are {row.fish_per_redd:.3g} fish for each redd.")
    if row.natural_spawners is not None:
        natural, hatchery = (
            f" (CV {cv:.0%})" if cv else "" for cv in (row.natural_cv, row.hatchery_cv)
        )
        sentences.append(
            f"Of the spawners, {fish(row.natural_spawners)} were of natural origin{natural} and "
            f"{fish(row.hatchery_spawners)} were from a hatchery{hatchery}."
        )
    return " ".join(sentences)


def _stated(name: str, pairs: Sequence[tuple[float, float | None]], assumed_cv: float) -> str:
    """Return a sentence such as "The net error was 0.7 to 0.8, with an SD of 0.1.", or ""."""

    def span(values: Sequence[float]) -> str:
        return " to ".join(dict.fromkeys(f"{x:.3g}" for x in (min(values), max(values))))

    if not pairs:
        return ""
    kind = "an assumed SD" if all(sd is None for _, sd in pairs) else "an SD"
    sds = [assumed_cv * mean if sd is None else sd for mean, sd in pairs]
    return f"The {name} was {span([mean for mean, _ in pairs])}, with {kind} of {span(sds)}."


def redd_values(entries: Sequence[Entry]) -> Iterator[str]:
    """Yield sentences for the methods paragraph, with the values that the redds needed."""
    seasons = [entry.season for entry in entries if entry.season.redds]
    errors = [(r.detection or 1.0, r.detection_sd) for one in seasons for r in one.redds]
    lives = [(one.redd_life, one.redd_life_sd) for one in seasons if one.redd_life]
    per_redd = [(one.fish_per_redd, one.fish_per_redd_sd) for one in seasons if one.fish_per_redd]
    shares = [(x, e.row.hatchery_share_sd or 0) for e in entries if (x := e.row.hatchery_share)]
    sentences = (
        _stated("net error, or redds recorded over redds dug,", errors, ASSUMED_REDD_CV),
        _stated("life of a redd, in days,", lives, ASSUMED_SURVEY_LIFE_CV),
        _stated("number of fish per redd", per_redd, ASSUMED_REDD_CV),
        _stated("hatchery share", shares, 0),
    )
    return filter(None, sentences)
