"""Carcasses, which are counted on the surveys of live fish and fitted together with them."""

from spawnest.data.limits import positive, share
from spawnest.data.stated import StatedValue
from spawnest.evidence.carcasses.flags import MEANINGS
from spawnest.evidence.kind import Column, Kind, Method

RECOVERY = StatedValue(
    "carcass_recovery",
    positive(
        share(
            label="Carcass recovery",
            about="The share of the dead fish that the surveys find.",
            low=0,
            high=1,
        )
    ),
    sd=share(
        label="Uncertainty of recovery",
        about="The standard deviation of that share.",
        low=0,
        high=1,
    ),
)
LEAVE_ALIVE = StatedValue(
    "leave_alive",
    share(
        label="Leave alive",
        about="The share of the run that leaves alive, and so leaves no carcass.",
        low=0,
        high=1,
    ),
    phrase="share of the run that leaves alive",
)
_SHARE = "(?:pct|percent|percentage|perc|prop|proportion|fraction|share)"
HATCHERY_SHARE = StatedValue(
    "hatchery_share",
    share(
        label="Hatchery share",
        about="The share of the spawners that came from a hatchery.",
        low=0,
        high=1,
    ),
    sd=share(
        label="Uncertainty of hatchery share",
        about="The standard deviation of that share; 0 if not given.",
        low=0,
        high=0.5,
    )._replace(example="10% is 0.1"),
    header=f"{_SHARE}?hatchery(?:share|fraction|proportion)|phos|{_SHARE}hatchery|hatchery{_SHARE}",
)
"""It divides any estimate by origin. It is declared here because marked carcasses measure it."""

CARCASSES = Kind(
    name="carcasses",
    label="carcasses",
    columns=(
        Column("new_dead", about="The carcasses that were found for the first time."),
        Column("dead", about="All the carcasses seen, which may have been counted before."),
        Column("marked_dead", about="The carcasses with a hatchery mark."),
        Column("unmarked_dead", about="The carcasses without a hatchery mark."),
    ),
    values=(RECOVERY, LEAVE_ALIVE, HATCHERY_SHARE),
    methods={
        "peak-live-dead": Method(
            label="Peak live plus dead",
            location="spawnest.evidence.carcasses.indices:peak_live_dead",
            colour="#8C510A",
            needs_survey_life=False,
            is_index=True,
            needs_detection=False,
            falls_back_on="peak",
            about="the highest sum of live and dead fish on one day",
        ),
        "peak-cumulative-dead": Method(
            label="Peak live plus cumulative dead",
            location="spawnest.evidence.carcasses.indices:peak_cumulative_dead",
            colour="#999933",
            needs_survey_life=False,
            is_index=True,
            needs_detection=False,
            about="the highest live count plus the new carcasses up to that day",
        ),
    },
    flag_meanings=MEANINGS,
    rules="spawnest.evidence.carcasses.rules:CarcassRules",
    display="spawnest.evidence.carcasses.display:CarcassDisplay",
    adds_to="live",
)
