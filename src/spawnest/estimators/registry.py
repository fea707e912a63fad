"""The list of estimation methods, under the names that users type."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Literal

from spawnest.errors import InputError

if TYPE_CHECKING:
    from spawnest.evidence.estimator import Estimator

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
        return self.is_index or self.location.endswith(
            (":trapezoid", ":redd_sum", ":redd_gaussian")
        )

    @property
    def comes_last(self) -> bool:
        """Return whether the method is applied after the others, to all the seasons at once."""
        return self.needs in {"known seasons", "other methods"}

    def load(self) -> "Estimator":
        """Import and return the method's estimator."""
        folder = "" if self.location.startswith("spawnest.") else "spawnest.estimators."
        estimator: Estimator = resolve_name(folder + self.location)
        return estimator


METHODS = {
    "peak": Method(
        "Peak count",
        "spawnest.evidence.live.indices:peak",
        "#000000",
        needs_survey_life=False,
        is_index=True,
    ),
    "mean": Method(
        "Mean count",
        "spawnest.evidence.live.indices:mean",
        "#999999",
        needs_survey_life=False,
        is_index=True,
    ),
    "trapezoid": Method("Trapezoid", "spawnest.evidence.live.trapezoid:trapezoid", "#D55E00"),
    "gaussian": Method("Gaussian AUC", "spawnest.evidence.live.gaussian:gaussian", "#009E73"),
    "hilborn": Method("Likelihood AUC", "spawnest.evidence.live.hilborn:hilborn", "#E69F00"),
    "szerlong": Method(
        "Szerlong", "spawnest.evidence.live.szerlong:szerlong", "#56B4E9", needs_survey_life=False
    ),
    "state-space": Method(
        "State-space",
        "spawnest.evidence.live.state_space:state_space",
        "#0072B2",
        is_state_space=True,
    ),
    "state-space-2017": Method(
        "State-space, 2017 model",
        "spawnest.evidence.live.state_space:state_space_2017",
        "#CC79A7",
        needs_survey_life=False,
        is_state_space=True,
    ),
    "pooled": Method(
        "Pooled", "spawnest.pooling.pool:alone", "#6A3D9A", is_pooled=True, needs="other seasons"
    ),
    "peak-live-dead": Method(
        "Peak live plus dead",
        "spawnest.evidence.live.indices:peak_live_dead",
        "#8C510A",
        needs_survey_life=False,
        is_index=True,
        needs="carcasses",
        needs_detection=False,
    ),
    "peak-cumulative-dead": Method(
        "Peak live plus cumulative dead",
        "spawnest.evidence.live.indices:peak_cumulative_dead",
        "#999933",
        needs_survey_life=False,
        is_index=True,
        needs="carcasses",
        needs_detection=False,
    ),
    "calibrated-peak": Method(
        "Calibrated peak",
        "spawnest.evidence.known.calibrated_peak:alone",
        "#44AA99",
        needs_survey_life=False,
        needs="known seasons",
        needs_detection=False,
    ),
    "redd-sum": Method(
        "Sum of redds",
        "spawnest.evidence.redds.baselines:redd_sum",
        "#D55E00",
        needs_survey_life=False,
        needs="redds",
    ),
    "redd-gaussian": Method(
        "Gaussian area of redds",
        "spawnest.evidence.redds.baselines:redd_gaussian",
        "#009E73",
        needs_survey_life=False,
        needs="redds",
    ),
    "redds": Method(
        "State-space, redds",
        "spawnest.evidence.redds.series:alone",
        "#AA4499",
        needs_survey_life=False,
        needs="redds",
    ),
    "recommended": Method(
        "Recommended",
        "spawnest.analysis.results:recommended_alone",
        "#332288",
        needs="other methods",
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
