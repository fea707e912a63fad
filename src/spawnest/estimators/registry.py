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


@dataclass(frozen=True)
class Method:
    """One estimation method: its label, where its code is, and what it needs."""

    label: str
    location: str
    """The estimator as `module:function`. It is imported on first use, as numba loads slowly."""
    colour: str
    """Its colour in figures: from Okabe and Ito's colour-blind palette, or a dark violet."""
    needs_survey_life: bool = True
    is_index: bool = False
    """Whether the method gives only an index of abundance, instead of escapement."""
    is_state_space: bool = False
    """Whether it is fitted by searches and a profile, which the pipeline stores stage by stage."""
    is_pooled: bool = False
    """Whether it fits all seasons of a species together. `load` gives its one-season form."""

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
    "pooled": Method("Pooled", "pooling.pool:alone", "#6A3D9A", is_pooled=True),
}
DEFAULT_METHODS = ("trapezoid", "state-space")


def known_method(name: str) -> str:
    """Return `name` if it is the name of a method, and raise `InputError` otherwise."""
    if name not in METHODS:
        raise InputError(f"{name!r} is not a method. Choose from: {', '.join(METHODS)}.")
    return name
