"""The list of estimation methods, under the names that users type."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Literal

from spawnest.errors import InputError

if TYPE_CHECKING:
    from spawnest.estimators.estimate import Estimator

Affects = Literal["arrivals", "mortality", "detection"]
Arrivals = Literal["normal", "beta"]
CountErrors = Literal["normal", "lognormal", "poisson", "pseudo-poisson"]
Likelihood = Literal["poisson", "binomial", "beta-binomial"]
Evidence = Literal["carcasses", "known seasons", "other seasons", "other methods", "redds"]


@dataclass(frozen=True)
class Method:
    """One estimation method: its label, where its code is, and what it needs."""

    label: str
    location: str
    """The estimator as `module:function`. It is imported on first use, as numba loads slowly."""
    colour: str
    """Its colour in figures. The main methods take theirs from Okabe and Ito's palette."""
    needs_survey_life: bool = True
    is_index: bool = False
    """Whether the method gives only an index of abundance, instead of escapement."""
    is_state_space: bool = False
    """Whether it is fitted by searches and a profile, which the pipeline stores stage by stage."""
    is_pooled: bool = False
    """Whether it fits all seasons of a species together. `load` gives its one-season form."""
    needs: Evidence | None = None
    """What the method needs besides the live counts of one season, if anything."""
    needs_detection: bool = True

    @property
    def is_instant(self) -> bool:
        """Return whether the method fits nothing, so that it can be applied at any time."""
        return self.is_index or self.location.startswith(("trapezoid:", "redds.baselines:"))

    @property
    def comes_last(self) -> bool:
        """Return whether the method is applied after the others, to all the seasons at once."""
        return self.needs in {"known seasons", "other methods"}

    def load(self) -> "Estimator":
        """Import and return the method's estimator."""
        estimator: Estimator = resolve_name(f"spawnest.estimators.{self.location}")
        return estimator


METHODS = {
    "peak": Method("Peak count", "indices:peak", "#000000", needs_survey_life=False, is_index=True),
    "mean": Method("Mean count", "indices:mean", "#999999", needs_survey_life=False, is_index=True),
    "trapezoid": Method("Trapezoid", "trapezoid:trapezoid", "#D55E00"),
    "gaussian": Method("Gaussian AUC", "gaussian:gaussian", "#009E73"),
    "hilborn": Method("Likelihood AUC", "hilborn:hilborn", "#E69F00"),
    "szerlong": Method("Szerlong", "szerlong:szerlong", "#56B4E9", needs_survey_life=False),
    "state-space": Method("State-space", "state_space:state_space", "#0072B2", is_state_space=True),
    "state-space-2017": Method(
        "State-space, 2017 model",
        "state_space:state_space_2017",
        "#CC79A7",
        needs_survey_life=False,
        is_state_space=True,
    ),
    "pooled": Method(
        "Pooled", "pooling.pool:alone", "#6A3D9A", is_pooled=True, needs="other seasons"
    ),
    "peak-live-dead": Method(
        "Peak live plus dead",
        "indices:peak_live_dead",
        "#8C510A",
        needs_survey_life=False,
        is_index=True,
        needs="carcasses",
        needs_detection=False,
    ),
    "peak-cumulative-dead": Method(
        "Peak live plus cumulative dead",
        "indices:peak_cumulative_dead",
        "#999933",
        needs_survey_life=False,
        is_index=True,
        needs="carcasses",
        needs_detection=False,
    ),
    "calibrated-peak": Method(
        "Calibrated peak",
        "calibrated_peak:alone",
        "#44AA99",
        needs_survey_life=False,
        needs="known seasons",
        needs_detection=False,
    ),
    "redd-sum": Method(
        "Sum of redds",
        "redds.baselines:redd_sum",
        "#D55E00",
        needs_survey_life=False,
        needs="redds",
    ),
    "redd-gaussian": Method(
        "Gaussian area of redds",
        "redds.baselines:redd_gaussian",
        "#009E73",
        needs_survey_life=False,
        needs="redds",
    ),
    "redds": Method(
        "State-space, redds",
        "redds.series:alone",
        "#AA4499",
        needs_survey_life=False,
        needs="redds",
    ),
    "recommended": Method(
        "Recommended", "results:recommended_alone", "#332288", needs="other methods"
    ),
}
ALIASES = {"auc": "trapezoid"}
"""Other names that users may type. Results carry the method's own name."""
DEFAULT_METHODS = ("trapezoid", "state-space")
DEFAULT_FOR_REDDS = ("redd-sum", "redds")
"""The default methods of a season that has no counts of live fish."""
REDD_METHODS = tuple(name for name, method in METHODS.items() if method.needs == "redds")


def known_method(name: str) -> str:
    """Return the own name of the method that `name` means, or raise `InputError`."""
    if name not in METHODS and name not in ALIASES:
        raise InputError(f"{name!r} is not a method. Choose from: {', '.join(METHODS)}.")
    return ALIASES.get(name, name)
