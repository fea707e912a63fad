"""Score each trial against the truth, and against the trapezoid on the same seasons."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from spawnest.seeds import generator
from spawnest.studies.validation.scoring import group_summary, season_scores


class Trial(NamedTuple):
    """The description of one row of the summary."""

    seasons: str
    evidence: str
    unchanged: str = ""
    """The trial that has the same seasons without the change that this one makes to them."""


_ON_FOOT = "Real pink salmon on foot, weekly, borrowed values"
_FROM_THE_AIR = "Real pink salmon from the air, borrowed values"
_KOKANEE = "Real kokanee, borrowed values"
_NARROW = "Trapezoid with CVs of 0.2 and 0.15"
TRIALS = {
    "weekly": Trial("Design A, weekly", "Live counts"),
    "stopped": Trial("Design A, stopped", "Live counts"),
    "stopped_peak": Trial("Design A, stopped", "And the usual peak"),
    "stopped_pooled": Trial("Design A, stopped", "Pooled with seven weekly seasons"),
    "sparse_peak": Trial("Design A, sparse", "And the usual peak"),
    "no_carcasses": Trial("Design B, one season", "Live counts"),
    "carcasses": Trial("Design B, one season", "New carcasses"),
    "known": Trial("Design B, eight seasons", "New carcasses and two known seasons"),
    "collapse": Trial("Design B, a run of a tenth", "New carcasses and ten known seasons"),
    "foot": Trial(_ON_FOOT, "Live counts"),
    "foot_carcasses": Trial(_ON_FOOT, "New carcasses of the whole week"),
    "foot_one_day": Trial(_ON_FOOT, "New carcasses of one day a week"),
    "air": Trial(_FROM_THE_AIR, "Live counts"),
    "kokanee": Trial(_KOKANEE, "Live counts"),
    "kokanee_known": Trial("Real kokanee, life of 12 days, no detection", "Five known seasons"),
    "dense": Trial("Design A, 20 or more surveys", "Live counts"),
    "daily": Trial("A run of 200 days, counted daily", "Live counts"),
    "tenfold": Trial("Design A, weekly, one count tenfold", "Live counts", "weekly"),
    "residents": Trial("Design A, weekly, with residents", "Stated", "weekly"),
    "residents_unstated": Trial("Design A, weekly, with residents", "Not stated", "weekly"),
    "leaving": Trial("Design B, half leave alive", "Stated", "carcasses"),
    "leaving_unstated": Trial("Design B, half leave alive", "Not stated", "carcasses"),
    "foot_narrow": Trial(_ON_FOOT, _NARROW),
    "air_narrow": Trial(_FROM_THE_AIR, _NARROW),
    "kokanee_narrow": Trial(_KOKANEE, _NARROW),
}
REAL_LIVE_COUNTS = ("foot", "air", "kokanee")
"""The trials of real live counts. Each has a twin, NAME_narrow, with narrower CVs."""


def _root_mean_square(errors: pd.Series) -> float:
    return math.sqrt((errors**2).mean())


def _trial_figures(name: str, scores: pd.DataFrame, seed: int) -> dict[str, float]:
    """Return the figures of one trial, for its seasons that saw a fish."""
    own = scores[scores.dataset == name]
    is_trapezoid = own.method == "trapezoid"
    tested = own if is_trapezoid.all() else own[~is_trapezoid]
    # The bootstrap resamples whole streams. A trial of one stream resamples its years instead.
    tested = tested.assign(series=tested.stream if tested.stream.nunique() > 1 else tested.season)
    estimated = tested.dropna(subset="error")
    unchanged = scores[(scores.dataset == TRIALS[name].unchanged) & (scores.method != "trapezoid")]
    moves = (tested.set_index("case").error - unchanged.set_index("case").error).dropna()
    return group_summary(tested, generator(seed, "evidence", name)) | {
        "streams": tested.stream.nunique(),
        "runs": len(tested.drop_duplicates(["stream", "species", "season"])),
        "trapezoid_rmse_log": _root_mean_square(estimated.error_baseline),
        "trapezoid_coverage": own[is_trapezoid].covered.mean(),
        "median_error_ratio": estimated.error.abs().median()
        / estimated.error_baseline.abs().median(),
        "odd_count": tested["flags"].fillna("").str.contains("odd_count").mean(),
        "median_move": moves.map(np.expm1).median(),
        "median_absolute_move": moves.map(np.expm1).abs().median(),
    }


def summarise_evidence(estimates: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return a row of figures for each trial in `estimates`.

    Seasons in which no survey saw a fish are counted in `no_fish`, and are left out of everything
    else. `blank` counts the other seasons that got no estimate, and `runs` the different real runs.
    `odd_count` is the share of seasons with that flag. A move is the relative change from the
    estimate of the same season without its tenfold count, residents or fish that leave alive.
    """
    seen = estimates[estimates.saw_fish]
    scores = season_scores(seen.assign(dataset=seen.trial))
    no_fish = estimates[~estimates.saw_fish].drop_duplicates(["trial", "case"]).trial
    return pd.DataFrame(
        {"trial": name, "design": trial.seasons, "evidence": trial.evidence}
        | {"no_fish": int((no_fish == name).sum())}
        | _trial_figures(name, scores, seed)
        for name, trial in TRIALS.items()
        if (seen.trial == name).any()
    )
