"""Choose the one number to report for a season.

It is the known escapement if there is one. Otherwise it is the usable estimate that rests on the
most evidence.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from spawnest.analysis.combined import combined
from spawnest.analysis.origin import by_origin
from spawnest.data.estimate import Estimate, Result
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.evidence.estimator import with_lognormal_interval
from spawnest.models.default.floors import fewest_fish

KNOWN = "known"
"""The basis of a season whose escapement was measured."""

_UNUSABLE = {"index_only", "search_failed", "implausible_fit", "pool_not_converged"}
_CHOICES: tuple[tuple[str, set[str]], ...] = (
    ("pooled", {"not_pooled"}),
    ("state-space", set()),
    ("pooled", set()),
    ("calibrated-peak", {"no_interval", "open_interval"}),
    ("trapezoid", set()),
    *((name, {"far_from_trapezoid"}) for name in ("gaussian", "hilborn", "szerlong")),
    ("state-space-2017", {"far_from_trapezoid"}),
    ("calibrated-peak", set()),
    *((name, set()) for name in ("peak-cumulative-dead", "peak-live-dead", "peak")),
)
"""The methods in order of preference, each with the flags that make it lose that place.

A factor from one or two known seasons is no better than the stated survey life, so the calibrated
peak comes before the trapezoid only if it has enough known seasons for an interval.
"""


def known_estimate(known: KnownEscapement, level: float) -> Estimate:
    """Return a known escapement, with a lognormal interval if it has a standard deviation."""
    if known.sd is None or not known.escapement:
        return Estimate(known.escapement)
    sd = float(log_sd(known.sd / known.escapement))
    return with_lognormal_interval(known.escapement, sd, level)


def _choices(
    season: SeasonData, result_by: Callable[[str], Result | None]
) -> tuple[tuple[str, set[str]], ...]:
    """Return the order of preference for one season.

    If the known seasons contradict the stated survey life, the calibrated peak comes second, as it
    does not use that life. It must not be below the fish that were counted, alive or dead.
    """
    pooled = result_by("pooled")
    if pooled and "life_corrected" in pooled.flags:
        calibrated = result_by("calibrated-peak")
        if calibrated and (calibrated.estimate or 0) >= fewest_fish(season):
            return (_CHOICES[0], ("calibrated-peak", set()), *_CHOICES[1:])
    return _CHOICES


def recommend(
    season: SeasonData, level: float, result_by: Callable[[str], Result | None]
) -> Result:
    """Return the recommended result of a season. It has no basis if no method gives a number.

    `result_by` returns the season's result by a method, or None if that method is not available.
    It is called in order of preference, and only until a result is chosen.
    """
    surveys = season.days.size or season.redd_days.size
    found = Result(*season.key, "recommended", None, None, None, level, surveys, ())
    if season.known:
        known = known_estimate(season.known, level)
        found = replace(
            found, estimate=known.estimate, lower=known.lower, upper=known.upper, basis=KNOWN
        )
    else:
        of_fish = _of_fish(season, result_by) if season.has_live else None
        of_redds = _of_redds(result_by) if season.redds else None
        found = _with_redds(season, of_fish, of_redds) if of_redds else of_fish or found
    origin: dict[str, Any] = by_origin(found, season.hatchery_share, season.hatchery_share_sd)
    return replace(found, method="recommended", **origin)


def _of_fish(season: SeasonData, result_by: Callable[[str], Result | None]) -> Result | None:
    """Return the best usable result from the counts of live fish and carcasses."""
    for method, refused in _choices(season, result_by):
        found = result_by(method)
        if found and found.estimate is not None and not (_UNUSABLE | refused) & set(found.flags):
            return replace(found, basis=method)
    return None


def _of_redds(result_by: Callable[[str], Result | None]) -> Result | None:
    """Return the best result from the redds. Its estimate of fish may be blank."""
    for method in ("redds", "redd-sum"):
        if (found := result_by(method)) and not _UNUSABLE & set(found.flags):
            return replace(found, basis=method if found.estimate is not None else "")
    return None


def _with_redds(season: SeasonData, of_fish: Result | None, of_redds: Result) -> Result:
    """Return the result from both kinds of count, or from the one that says more."""
    if of_fish is None:
        return of_redds
    if both := combined(of_fish, of_redds, fewest_fish(season)):
        return both
    if of_redds.estimate is None:
        why = [flag for flag in of_redds.flags if flag in ("no_fish_per_redd", "no_redd_life")]
        chosen = replace(of_fish, flags=(*of_fish.flags, *why))
    else:
        # A count of none, or an estimate without an upper limit, says less than the other.
        chosen = max(of_fish, of_redds, key=lambda one: (bool(one.estimate), bool(one.upper)))
        if bool(of_fish.estimate) != bool(of_redds.estimate):
            chosen = replace(chosen, flags=(*chosen.flags, "evidence_disagrees"))
    return replace(chosen, redds=of_redds.redds, redds_se=of_redds.redds_se)
