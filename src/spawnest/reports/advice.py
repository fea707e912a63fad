"""Say in words which single measurement would narrow an interval most."""

from collections.abc import Sequence

from spawnest.data.season import SeasonKey
from spawnest.evidence.live.uncertainty import best_measurement_of_series
from spawnest.evidence.rules import kinds_in
from spawnest.reports.report import Report

_MEASUREMENTS = {
    "survey_life": "Measuring survey life in this stream",
    "detection": "Measuring detection",
    "carcass_recovery": "Measuring the share of carcasses that the surveys find, by marking some,",
    "known_season": "A season with a total from a weir, sonar or mark-recapture",
    "more_surveys": "More frequent surveys",
    "earlier_surveys": "Surveys that start earlier",
    "later_surveys": "Surveys that go on later",
    "longer_surveys": "Surveys that start earlier and go on later",
}
_MISSED_PART_OF_RUN = {"earlier_surveys", "later_surveys", "longer_surveys"}


def advice(measurement: str, has_usual_peak: bool, intervals: str = "the interval") -> str:
    """Return the sentences that recommend a measurement. `intervals` names what it narrows."""
    text = f"{_MEASUREMENTS[measurement]} would narrow {intervals} most."
    if measurement == "known_season":
        return (
            f"{text} It measures survey life and detection together, and the pooled method applies "
            "that to the other seasons."
        )
    if measurement in _MISSED_PART_OF_RUN and not has_usual_peak:
        return f"{text} Without new surveys, it helps to give the day on which counts usually peak."
    return text


def series_advice(report: Report, keys: Sequence[SeasonKey]) -> str:
    """Return the advice on what to measure in a series, or "" if no model was fitted to it."""
    keys = [
        k for k in keys if report.season_data[k].has_live and not report.season_data[k].is_blank
    ]
    model = next(
        (name for name in ("state-space", "pooled") if name in report.headline(keys)), None
    )
    if model is None or not (keys := [key for key in keys if model in report.by_season[key]]):
        return ""
    seasons = [report.season_data[key] for key in keys]
    best = best_measurement_of_series(seasons, [report.by_season[key][model] for key in keys])
    has_usual_peak = all(season.usual_peak is not None for season in seasons)
    has_others = any(len(kinds_in(season)) > 1 for season in seasons)
    intervals = (
        "the intervals from the live counts" if has_others else "the intervals of this series"
    )
    return advice(best, has_usual_peak, intervals) if best else ""
