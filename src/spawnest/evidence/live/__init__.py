"""Counts of live fish. They are added up over the reaches, and expanded by the detection."""

from spawnest.data.limits import (
    LONGEST_LIFE,
    MAX_COUNT,
    SURVEY_LIFE,
    Quantity,
    days,
    positive,
    share,
)
from spawnest.data.stated import StatedValue
from spawnest.evidence.kind import Column, Kind, Method
from spawnest.evidence.live.flags import MEANINGS

ASSUMED_SURVEY_LIFE_CV = 0.27
"""How much the survey life of coho varies between the years of one stream (Holt 2006)."""


ASSUMED_DETECTION_CV = 0.25
"""The CV assumed for detection. It is a judgement, not a measurement."""


ASSUMED_AERIAL_DETECTION_CV = 0.4
"""The CV assumed for detection from the air.

The fish-days counted per fish have a log sd of 0.47 between aerial surveys of pink salmon (Bue et
al. 1998). This is about what remains after the share that is due to survey life.
"""


STATED_LIFE = StatedValue(
    "survey_life",
    SURVEY_LIFE,
    sd=days(
        label="Uncertainty of life",
        about="The standard deviation of that mean, in days; 27% of it if not given.",
        low=0,
        high=LONGEST_LIFE,
    ),
    assumed_cv=ASSUMED_SURVEY_LIFE_CV,
    takes_typical=True,
)
DETECTION = StatedValue(
    "detection",
    positive(
        share(
            label="Detection",
            about="Mean share of the fish present that is seen; 1 if not given.",
            low=0,
            high=1,
        )
    ),
    sd=share(
        label="Uncertainty of detection",
        about="The standard deviation of that mean; 25% of it if not given, or 40% from the air.",
        low=0,
        high=1,
    ),
    assumed_cv=ASSUMED_DETECTION_CV,
    varies_by="survey",
    takes_typical=True,
)
USUAL_PEAK = StatedValue(
    "usual_peak",
    Quantity(
        label="Usual peak",
        about="The day on which the counts usually peak, as 10-25.",
        low=1,
        high=366,
        unit="MM-DD",
    ),
    sd=positive(
        days(
            label="Uncertainty of the peak",
            about="How far a season's peak may be from the usual one, as an SD in days; 7 if "
            "not given.",
            low=0,
            high=90,
        )
    ),
    is_date=True,
)
RESIDENTS = StatedValue(
    "residents",
    Quantity(
        label="Residents",
        about="Fish that are in the stream all season and are not part of the run.",
        low=0,
        high=MAX_COUNT,
        kind="a number of fish",
        unit="FISH",
    ),
    phrase="number of resident fish",
)

_MODEL = (
    "a state-space model of arrivals, deaths and counting error, in the framework of Simonis and "
    "Caldwell (2017)"
)
_METHODS = {
    "peak": Method(
        label="Peak count",
        location="spawnest.evidence.live.indices:peak",
        colour="#000000",
        needs_survey_life=False,
        is_index=True,
        about="the highest expanded count",
    ),
    "mean": Method(
        label="Mean count",
        location="spawnest.evidence.live.indices:mean",
        colour="#999999",
        needs_survey_life=False,
        is_index=True,
        about="the mean expanded count",
    ),
    "trapezoid": Method(
        label="Trapezoid",
        location="spawnest.evidence.live.trapezoid:trapezoid",
        colour="#D55E00",
        is_formula=True,
        about="the trapezoidal area under the curve of expanded counts, divided by the survey life "
        "(Holt 2006)",
    ),
    "gaussian": Method(
        label="Gaussian AUC",
        location="spawnest.evidence.live.gaussian:gaussian",
        colour="#009E73",
        about="the area under a Gaussian curve of expanded counts, divided by the survey life",
    ),
    "hilborn": Method(
        label="Likelihood AUC",
        location="spawnest.evidence.live.hilborn:hilborn",
        colour="#E69F00",
        about="a curve of arrivals and deaths that was fitted by maximum likelihood",
    ),
    "szerlong": Method(
        label="Szerlong",
        location="spawnest.evidence.live.szerlong:szerlong",
        colour="#56B4E9",
        needs_survey_life=False,
        about="the mortality model of Szerlong and Rundio (2008)",
    ),
    "state-space": Method(
        label="State-space",
        location="spawnest.evidence.live.state_space:state_space",
        colour="#0072B2",
        is_state_space=True,
        also_uses=("carcasses",),
        about=f"{_MODEL}, fitted to each season by iterated filtering and profile likelihood",
    ),
    "state-space-2017": Method(
        label="State-space, 2017 model",
        location="spawnest.evidence.live.state_space:state_space_2017",
        colour="#CC79A7",
        needs_survey_life=False,
        is_state_space=True,
        about="the state-space model of Simonis and Caldwell (2017), as published",
    ),
    "pooled": Method(
        label="Pooled",
        location="",
        colour="#6A3D9A",
        is_pooled=True,
        also_uses=("carcasses", "known"),
        about=f"{_MODEL}, with the timing and length of the run pooled over the seasons of the "
        "species in a Bayesian hierarchical model",
    ),
}

LIVE_FISH = Kind(
    name="live",
    label="live fish",
    columns=(Column("count", about="The live adults that were seen."),),
    values=(STATED_LIFE, DETECTION, USUAL_PEAK, RESIDENTS),
    methods=_METHODS,
    flag_meanings=MEANINGS,
    rules="spawnest.evidence.live.rules:LiveRules",
    display="spawnest.evidence.live.display:LiveDisplay",
    default_methods=("trapezoid", "state-space"),
    lacking_flag="no_live_counts",
)
