"""Redds, the nests that females dig. They are counted by reach, and turned into fish."""

from spawnest.data.limits import LONGEST_LIFE, Quantity, days, positive
from spawnest.data.stated import StatedValue
from spawnest.evidence.kind import Column, Kind, Method
from spawnest.evidence.live import ASSUMED_SURVEY_LIFE_CV
from spawnest.evidence.redds.flags import MEANINGS

_ASSUMED_CV = 0.2
"""The net errors of the Wenatchee's reaches have about this CV.

For fish per redd it is a judgement.
"""

UNMEASURED_LOG_SD = (0.4**2 / 0.4) ** 0.5
"""The sd of log fish per redd that the method `redds` allows, if the user states none.

Real factors scatter by 0.3 to 0.55 between years, partly because some fish die before they spawn.
This takes 0.4, and the years have 40% of the variance of a stated value.
"""

NET_ERROR = StatedValue(
    "redd_detection",
    positive(
        Quantity(
            label="Net error",
            about="Redds recorded over redds dug; 1 if not given.",
            low=0,
            high=3,
            kind="a ratio",
            example="70% is 0.7",
            unit="R",
        )
    ),
    sd=Quantity(
        label="Uncertainty of net error",
        about="The standard deviation of that ratio; 20% of it if not given.",
        low=0,
        high=1,
        kind="a ratio",
        unit="R",
    ),
    assumed_cv=_ASSUMED_CV,
    varies_by="survey",
    phrase="net error, or redds recorded over redds dug,",
    header="(?:redd(?:detection|efficiency)|(?:observer)?neterror)(?:rate|ratio)?",
)
REDD_LIFE = StatedValue(
    "redd_life",
    positive(
        days(
            label="Redd life (days)",
            about="Mean days that a redd stays visible.",
            low=0,
            high=LONGEST_LIFE,
        )
    ),
    sd=days(
        label="Uncertainty of redd life",
        about="The standard deviation of that mean, in days; 27% of it if not given.",
        low=0,
        high=LONGEST_LIFE,
    ),
    assumed_cv=ASSUMED_SURVEY_LIFE_CV,
    varies_by="reach",
    phrase="life of a redd, in days,",
    header="(?:mean)?reddlife(?:in)?(?:days|d)?",
)
FISH_PER_REDD = StatedValue(
    "fish_per_redd",
    positive(
        Quantity(
            label="Fish per redd",
            about="The spawners of both sexes for each redd.",
            low=0,
            high=20,
            unit="F",
        )
    ),
    sd=Quantity(
        label="Uncertainty of fish per redd",
        about="The standard deviation of that number. If not given, the sum of redds takes 20% of "
        "it, and the number to report allows for a factor of 1.9.",
        low=0,
        high=10,
        unit="F",
    ),
    assumed_cv=_ASSUMED_CV,
    varies_by="reach",
    phrase="number of fish per redd",
    header="(?:fish|spawners|adults)(?:per)?redd|fpr",
)

_NUMBER_OF = "(?:(?:no|num|number|n|count|total)(?:of)?)?"
_REDDS = "redds?(?:count|counted|found|observed|seen|total)?"

REDDS = Kind(
    name="redds",
    label="redds",
    columns=(
        Column(
            "new_redds",
            about="The redds that were recorded for the first time.",
            header=f"{_NUMBER_OF}(?:new|fresh|unflagged){_REDDS}|{_NUMBER_OF}{_REDDS}new"
            "|nouveauxnids",
        ),
        Column(
            "visible_redds",
            about="All the redds seen that day. If there are new redds too, those are used.",
            header=f"{_NUMBER_OF}(?:visible|all)?{_REDDS}|{_NUMBER_OF}{_REDDS}visible",
        ),
    ),
    values=(NET_ERROR, REDD_LIFE, FISH_PER_REDD),
    methods={
        "redd-sum": Method(
            label="Sum of redds",
            location="spawnest.evidence.redds.baselines:redd_sum",
            colour="#D55E00",
            needs_survey_life=False,
            is_formula=True,
            about="the sum of each reach's redds, divided by the observers' net error",
        ),
        "redd-gaussian": Method(
            label="Gaussian area of redds",
            location="spawnest.evidence.redds.baselines:redd_gaussian",
            colour="#009E73",
            needs_survey_life=False,
            is_formula=True,
            about="the area under a Gaussian curve of each reach's redds, over the net error "
            "(Murdoch and others 2018)",
        ),
        "redds": Method(
            label="State-space, redds",
            location="spawnest.evidence.redds.series:fit_series",
            colour="#AA4499",
            needs_survey_life=False,
            also_uses=("known",),
            by_series=True,
            about="a state-space model of when redds are dug, which allows for the observers' net "
            "error (Murdoch and others 2018) and for redds after the last survey, fitted by "
            "iterated filtering and profile likelihood",
        ),
    },
    flag_meanings=MEANINGS,
    rules="spawnest.evidence.redds.rules:ReddRules",
    display="spawnest.evidence.redds.display:ReddDisplay",
    default_methods=("redd-sum", "redds"),
    lacking_flag="no_redd_counts",
)
