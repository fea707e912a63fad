"""Show counts of live fish: their figure, their table, and the values that expand them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.display import Display, WorkTable, span, stated_line
from spawnest.evidence.live import RESIDENTS, USUAL_PEAK
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.messages import counted
from spawnest.models.default.doubtful_counts import doubtful_survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ABOUT_AREA = (
    " The shaded area is the trapezoid's fish-days. It falls to zero one survey life before the "
    "first survey and after the last."
)
_FORMATS = {"Date": "", "Live fish counted": ",.0f", "Detection": ".2f", "Coverage": ".2f"}
_FORMATS |= dict.fromkeys(("Expanded count", "New carcasses", "All carcasses"), ",.0f")


def sd_kind(rows: Iterable[RecordRow], name: str) -> str:
    """Return "an SD", or "an assumed SD" if no row was given one for the value called `name`."""
    assumed = {f"{name}_sd_assumed" in row.flags for row in rows}
    return (
        "a stated or assumed SD"
        if len(assumed) > 1
        else "an assumed SD"
        if True in assumed
        else "an SD"
    )


def _with_assumptions(entry: Entry) -> RecordRow:
    """Return the row with its season's flags. The row of a known season does not have them."""
    return replace(entry.row, flags=(*entry.row.flags, *entry.season.flags))


def assumed_values(row: RecordRow) -> str:
    """Return sentences that give the survey life and the detection, and where each came from."""
    sentences = []
    if row.survey_life:
        sd = f"{sd_kind([row], 'survey_life')} of {row.survey_life_sd:.2g}"
        sentences.append(
            f"Survey life is {row.survey_life:g} days, from {row.survey_life_source}, with {sd}."
        )
    if row.detection:
        sd = f"{sd_kind([row], 'detection')} of {row.detection_sd:.2f}"
        sentences.append(
            f"Detection is {row.detection:.2f}, from {row.detection_source}, with {sd}."
        )
    return " ".join(sentences)


def _longest_gap(season: SeasonData) -> str:
    days, present = season.daily()
    at = int((np.diff(days) * (present[:-1] + present[1:] > 0)).argmax())
    first, last = (date_of(day, season.key.season) for day in days[at : at + 2])
    return f"There was no count between {first} and {last}."


def _assumptions(rows: Sequence[RecordRow]) -> Iterator[str]:
    """Yield a sentence for each species, with its survey life and detection and their sources."""
    for species in dict.fromkeys(row.species for row in rows):
        own, parts = [row for row in rows if row.species == species], []
        for name, form, unit in (("survey_life", "g", " days"), ("detection", ".2f", "")):
            if given := [row for row in own if getattr(row, name)]:
                mean, sd = ([getattr(row, name + end) for row in given] for end in ("", "_sd"))
                # The details of a typical value stand in the season's own section.
                sources = {getattr(row, f"{name}_source").split(" (")[0] for row in given}
                sources -= {a for a in sources for b in sources if a != b and a in b}
                parts.append(
                    f"{name.replace('_', ' ')} was {span(mean, form)}{unit}, from "
                    f"{' or '.join(sorted(sources))}, with {sd_kind(given, name)} of "
                    f"{span(sd, '.2g')}"
                )
        if parts:
            yield f"{f'For {species}, the' if species else 'The'} {'. The '.join(parts)}."


class LiveDisplay(Display):
    record_headers: ClassVar[Mapping[str, tuple[str, str]]] = {
        "peak_count": ("Highest count", ",.0f"),
        "fish_days": ("Fish-days", ",.0f"),
        "survey_life": ("Survey life", ".1f"),
        "survey_life_source": ("Source of life", ""),
        "detection": ("Detection", ".2f"),
        "detection_source": ("Source of detection", ""),
    }

    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from spawnest.evidence.live.plot import draw_counts

        draw_counts(axes, season, shaded=True)

    def about_figure(self, season: SeasonData) -> str:
        return "The points are the expanded counts." + _ABOUT_AREA * (season.survey_life > 0)

    def work(self, entry: Entry) -> Iterator[str]:
        season = entry.season
        yield assumed_values(_with_assumptions(entry))
        for value in (USUAL_PEAK, RESIDENTS):
            yield stated_line(value, [season.stated(value.name)], "is", season.key.season)
        if "long_gap" in entry.row.flags:
            yield _longest_gap(season)

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        rows = [*map(_with_assumptions, entries)]
        yield (
            "Each count of live fish was expanded by dividing it by the detection and by the share "
            "of the spawners that the survey covered."
        )
        yield from _assumptions(rows)
        yield stated_line(RESIDENTS, [entry.season.stated(RESIDENTS.name) for entry in entries])
        fitted = [entry for entry in entries if entry.row.basis in FROM_THE_MODEL]
        if any(entry.season.usual_peak is not None for entry in fitted):
            yield "The model also used the usual date of the peak."
        if doubted := sum("odd_count" in entry.row.flags for entry in fitted):
            yield f"The model set aside {counted(doubted, 'doubtful count')}."
        if fitted:
            yield (
                f"The model's {span((100 * entry.row.level for entry in fitted), 'g')}% intervals "
                "include the error of the counts and the uncertainty of survey life and detection."
            )
        if any(row.basis == "trapezoid" and row.upper for row in rows):
            yield (
                "The trapezoid's intervals include only the uncertainty of survey life and "
                "detection."
            )

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        season, rows = entry.season, []
        doubted = doubtful_survey(season) if "odd_count" in entry.row.flags else None
        columns = (season.counts, season.detection, season.coverage, season.expanded)
        for at, day in enumerate(season.days):
            numbers = [
                None if column is None or np.isnan(column[at]) else float(column[at])
                for column in (*columns, season.new_dead, season.dead)
            ]
            note = "No survey: stated to be empty" if day in entry.empty_days else ""
            rows.append(
                (date_of(day, season.key.season), *numbers, "Doubtful" if at == doubted else note)
            )
        yield WorkTable("Counts", _FORMATS | {"Note": ""}, rows)
