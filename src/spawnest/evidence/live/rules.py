"""How counts of live fish are filled in, checked and weighed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate, Result
from spawnest.data.season import Season, date_of, day_number
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.data.typical_values import HOLDING_LIFE, is_on_foot
from spawnest.evidence.catalogue import COMBINED, METHODS
from spawnest.evidence.known import KNOWN
from spawnest.evidence.live import filling
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.evidence.rules import (
    ENOUGH_COVERAGE,
    ENOUGH_SURVEYS,
    MISSED,
    MOST_AT_AN_END,
    ResultBy,
    Rules,
    is_usable,
    survey_days,
)
from spawnest.models.default.doubtful_counts import believed, doubtful_survey
from spawnest.models.default.floors import fewest_fish

_FAR_FROM_SURVEYS = 60
"""A usual peak that lies more days than this outside the surveys is probably mistyped."""


_NEAR_TRAPEZOID = (1 / 3, 4.0)
"""An estimate is flagged if its ratio to the trapezoid estimate is outside this range."""


FROM_THE_MODEL = ("state-space", "pooled", COMBINED)
"""The bases from the default model, which uses carcasses and leaves out a doubtful count."""


def _is_far_from_trapezoid(season: SeasonData, method: str, estimate: Estimate) -> bool:
    """Return whether an estimate is far from the trapezoid of its counts, for no known reason."""
    is_calibrated = METHODS[method].needs == KNOWN or "life_corrected" in estimate.flags
    if METHODS[method].is_index or is_calibrated or math.isnan(season.survey_life):
        return False
    trapezoid = trapezoid_escapement(believed(season) if method in FROM_THE_MODEL else season)
    lowest, highest = (trapezoid * ratio for ratio in _NEAR_TRAPEZOID)
    return bool(estimate.estimate and not lowest <= estimate.estimate <= highest)


_BY_TRUST = (
    *("pooled", "state-space", "calibrated-peak", "trapezoid", "gaussian", "hilborn", "szerlong"),
    *("state-space-2017", "peak-cumulative-dead", "peak-live-dead", "peak"),
)
"""The order in which methods speak for the live counts.

`recommended` goes past the first two only if the fit fails. A list of methods without
`recommended` gets the first that it holds.
"""


def _is_second_best(result: Result) -> bool:
    """Return whether a result should give way to any later method that has no such weakness."""
    if result.method == "calibrated-peak":
        # A factor from one or two known seasons is no better than the stated survey life.
        return result.upper is None
    return result.method not in FROM_THE_MODEL and "far_from_trapezoid" in result.flags


def _what_the_model_adds(season: SeasonData, result: Result, is_higher: bool) -> str:
    if "odd_count" in result.flags:
        return "The model sets one doubtful count aside."
    if "carcass_floor" in result.flags:
        return "More carcasses were found than the live counts can explain."
    causes = []
    missed = next((text for flag, text in MISSED.items() if flag in result.flags), "")
    if missed:
        unseen = "adds the fish that were not seen" if is_higher else "fills in that part"
        causes.append(f"{missed}, and the model {unseen}.")
    if result.diagnostics.get("known_seasons"):
        causes.append("The known seasons adjust the stated survey life and detection.")
    if season.carcasses is not None:
        causes.append("The model also uses the carcasses.")
    return " ".join(causes) or (
        "The model allows for the noise in each count, and for fish before and after the surveys."
    )


class LiveRules(Rules):
    shortcomings: ClassVar[Mapping[str, str]] = {
        "long_gap": "two surveys were further apart than the survey life",
        "odd_count": "one count is doubtful",
        "survey_life_typical": "the survey life was not measured",
        "survey_life_assumed": "the survey life was not measured",
        "survey_life_sd_assumed": "the survey life has no measured standard deviation",
        "detection_typical": "the detection was not measured",
        "detection_assumed": "the detection was not measured",
    }
    measured_values = "survey life and the detection"
    diagnostic = "estimate_from_fish"

    index_name = "expanded peak count"

    def fill(self, read: Season, given: Assumptions) -> dict[str, Any]:
        flags: list[str] = []
        detection, detection_sd, of_detection = filling.detections(read, given, flags)
        life, life_sd, of_life = filling.survey_life(read, given, flags)
        sources = {"survey_life": of_life, "detection": of_detection}
        return {
            "days": np.array([day_number(s.date, read.key.season) for s in read.surveys], float),
            "counts": np.array([survey.count for survey in read.surveys], float),
            "coverage": np.array([survey.coverage or 1.0 for survey in read.surveys], float),
            "detection": detection,
            "detection_sd": detection_sd,
            "survey_life": life,
            "survey_life_sd": life_sd,
            "flags": flags,
            "sources": {name: source for name, source in sources.items() if source},
            **filling.reach_fields(read),
        }

    def has(self, season: SeasonData) -> bool:
        return season.has_live

    def days(self, season: SeasonData) -> FloatArray:
        return season.days

    def doubts(self, read: Season, season: SeasonData) -> Iterator[tuple[str, str]]:
        key, peak, days = season.key, season.usual_peak, survey_days(season)
        if season.survey_life < 1:
            text = (
                f"the survey life of the season {key} is {season.survey_life:g} days, which is "
                "less than one day. Check that it is in days, and that it is not the detection."
            )
            yield "survey_life", text
        if season.detection_sd.max(initial=0) > 0.5 and "detection_sd_assumed" not in season.flags:
            text = (
                f"the standard deviation of detection in the season {key} is "
                f"{season.detection_sd.max():g}. A share cannot vary by more than 0.5. Check that "
                "it is a share (5% is 0.05), and that it is not the detection itself."
            )
            yield "detection_sd", text
        is_clear = filling.is_aerial(read) or is_on_foot(key.survey_type or read.count_header)
        if "detection_typical" in season.flags and not is_clear:
            text = (
                f"the season {key} gets the typical detection of surveys on foot. If it was "
                "counted from the air, give it the survey type 'aerial'."
            )
            yield "detection", text
        if "survey_life_typical" in season.flags and season.survey_life == HOLDING_LIFE.mean:
            text = (
                f"the season {key} is of a run that holds for weeks or months before it spawns. "
                f"No published survey life suits such runs, so {HOLDING_LIFE.mean:g} days is used, "
                "with a very wide interval. Give the days that your fish can be counted."
            )
            yield "survey_life", text
        if peak is not None and max(days[0] - peak, peak - days[-1]) > _FAR_FROM_SURVEYS:
            text = (
                f"the usual peak of the season {key}, {date_of(peak, key.season)}, is months away "
                f"from its surveys ({read.visits[0].date} to {read.visits[-1].date}). Check that "
                "the month comes first, as in 10-25."
            )
            yield "usual_peak", text
        if season.residents >= season.expanded.max(initial=0) > 0:
            text = (
                f"the season {key} has {season.residents:g} residents, and no survey found more "
                "fish than that, so nothing is left for the run. Check the number of residents."
            )
            yield "residents", text

    def notes(self, read: Season, season: SeasonData, given_by: str) -> dict[str, Any]:
        return {
            "survey_life_source": filling.life_source(read, season, given_by),
            "detection_source": filling.detection_source(read, season, given_by),
            "is_aerial": filling.is_aerial(read),
        }

    def weaknesses(self, season: SeasonData) -> tuple[str, ...]:
        days, present = season.daily()
        highest = present.max()
        has_shape = highest > 0 and days.size > 1
        beside_fish = present[:-1] + present[1:] > 0
        found = {
            "no_fish": highest == 0,
            "single_survey": days.size == 1,
            "few_surveys": days.size < ENOUGH_SURVEYS,
            "no_rise": has_shape and present[0] > MOST_AT_AN_END * highest,
            "no_tail": has_shape and present[-1] > MOST_AT_AN_END * highest,
            "peak_first": has_shape and present[0] == highest,
            "peak_last": has_shape and present[-1] == highest,
            "long_gap": np.any(np.diff(days)[beside_fish] > season.survey_life),
            "low_coverage": np.any(season.coverage < ENOUGH_COVERAGE),
        }
        return tuple(flag for flag, holds in found.items() if holds)

    def checked(self, season: SeasonData, method: str, estimate: Estimate) -> Estimate:
        flags, diagnostics = [*self.weaknesses(season), *season.flags], dict(estimate.diagnostics)
        if not METHODS[method].needs_survey_life:
            flags = [flag for flag in flags if not flag.startswith("survey_life")]
        elif (doubted := doubtful_survey(season)) is not None:
            flags.append("odd_count")
            diagnostics["odd_count_day"] = float(season.days[doubted])
            diagnostics["odd_count_fish"] = float(season.counts[doubted])
        if not METHODS[method].needs_detection:
            flags = [flag for flag in flags if not flag.startswith("detection")]
        flags += estimate.flags
        if _is_far_from_trapezoid(season, method, estimate):
            flags.append("far_from_trapezoid")
        return replace(estimate, flags=tuple(flags), diagnostics=diagnostics)

    def best(self, season: SeasonData, result_by: ResultBy) -> Result | None:
        tried = (replace(one, basis=name) for name in _BY_TRUST if (one := result_by(name)))
        best, has_failed = None, False
        for found in tried:
            has_failed |= found.method in FROM_THE_MODEL and "search_failed" in found.flags
            if not is_usable(found) or ("not_pooled" in found.flags and result_by("state-space")):
                continue
            if not _is_second_best(found):
                best = found
                break
            best = best or found
        return best and replace(best, flags=(*best.flags, *["fit_failed"] * has_failed))

    def index(self, season: SeasonData) -> float:
        return float(believed(season).expanded.max()) if season.has_live else 0.0

    def fish_seen(self, season: SeasonData) -> float:
        return float(believed(season).counts.max()) - season.residents if season.has_live else 0.0

    def fewest_fish(self, season: SeasonData) -> float:
        return fewest_fish(season)

    def shared_variance(self, season: SeasonData) -> float:
        return season.expansion_log_sd**2 if season.survey_life > 0 else 0.0

    def rests_on(self, season: SeasonData, result: Result) -> str:
        return f"{season.days.size} surveys" if season.days.size > 1 else "one survey"

    def difference(self, season: SeasonData, result: Result, usual: Result) -> str:
        if (result.basis or result.method) not in FROM_THE_MODEL:
            return "The two methods draw different curves through the counts."
        is_higher = (result.estimate or 0) > (usual.estimate or 0)
        return _what_the_model_adds(season, result, is_higher)

    def record_columns(
        self, season: SeasonData, surveyed: SeasonData, result: Result
    ) -> dict[str, Any]:
        weights = surveyed.expanded if surveyed.counts.any() else None
        columns = {
            "peak_count": float(surveyed.counts.max()),
            "detection": round(float(np.average(surveyed.detection, weights=weights)), 12),
            "detection_sd": round(float(np.average(surveyed.detection_sd, weights=weights)), 12),
        }
        if season.survey_life > 0:
            columns |= {
                "fish_days": trapezoid_escapement(season) * season.survey_life,
                "survey_life": season.survey_life,
                "survey_life_sd": season.survey_life_sd,
            }
        return columns
