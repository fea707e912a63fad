"""Passage: the fish that go up past a weir, a tower, a camera or a sonar."""

from spawnest.data.flags import Flag, Rank
from spawnest.data.limits import MAX_COUNT, Quantity
from spawnest.data.stated import StatedValue
from spawnest.evidence.kind import Choice, Column, Kind, Method, OwnRows

REMOVALS = StatedValue(
    "removals_above",
    Quantity(
        label="Fish removed above",
        about="The fish that passed, but were then caught or removed, or died before spawning.",
        low=0,
        high=MAX_COUNT,
        kind="a number of fish",
        unit="FISH",
    ),
    sd=Quantity(
        label="Uncertainty of those removals",
        about="The standard deviation of that number; 0 if not given.",
        low=0,
        high=MAX_COUNT,
        kind="a number of fish",
        unit="FISH",
    ),
    phrase="number of fish that were removed above the counting site",
)
ABSENT_DAYS = Choice(
    "absent_days",
    label="Days of passage without a row",
    about="What a day without a row is, in a table of passage.",
    words={"uncounted": "it was not counted", "zero": "it was counted, and no fish passed"},
)
SURVEY_TYPES = r"weir|fence|video|camera|sonar|didson|\baris\b|counter|fishway|ladder|trap|tower"

_MEANINGS = {
    "days_uncounted": Flag(
        "Passage was not counted on some days, and this method adds no fish for them. So the "
        "number is a minimum."
    ),
    "days_filled": Flag(
        "Fish were filled in for days on which passage was not counted. Fish often move on the "
        "floods that stop a count, so the true number may be higher.",
        Rank.NOTE,
    ),
    "much_filled": Flag(
        "Over a quarter of the total is for days on which passage was not counted. Check the "
        "figure, and add the stream's other years or any surveys above the site."
    ),
    "no_other_years": Flag(
        "No other year of passage showed this stream's timing, so the gaps were filled from the "
        "usual shapes of salmon runs.",
        Rank.NOTE,
    ),
    "time_sampled": Flag(
        "Only a share of the time was watched, and the counts were expanded for the rest.",
        Rank.NOTE,
    ),
    "removals_too_many": Flag(
        "No fish are left, because as many went down or were removed as went up. Check those "
        "numbers."
    ),
}

PASSAGE = Kind(
    name="passage",
    label="passing fish",
    columns=(
        Column(
            "passage",
            about="The fish that went up in a day or a part of one, less those that went down.",
        ),
        Column("passage_down", about="The fish that went down, if they have their own column."),
        Column("direction", about="Up or down, if each has its own rows.", is_count=False),
        Column("share_counted", about="The share of that time that was watched.", is_count=False),
        Column(
            "time",
            about="The hour or the time of day, if a day has several rows.",
            header="hours?|hr|timeofday|(?:start|count)time|timeblock",
            is_count=False,
        ),
        Column(
            "passage_sd",
            about="The standard deviation of the row's expanded passage, if you have it.",
            is_count=False,
        ),
    ),
    values=(REMOVALS,),
    methods={
        "passage-sum": Method(
            label="Sum of passage",
            location="spawnest.evidence.passage.methods:passage_sum",
            colour="#0072B2",
            needs_survey_life=False,
            is_formula=True,
            about="the sum of the fish that were counted as they passed",
        ),
        "passage-linear": Method(
            label="Passage with straight lines",
            location="spawnest.evidence.passage.methods:passage_linear",
            colour="#56B4E9",
            needs_survey_life=False,
            is_formula=True,
            about="the sum of the fish that passed, with straight lines over the uncounted days",
        ),
        "passage": Method(
            label="Passage, gaps filled",
            location="spawnest.evidence.passage.methods:fit_series",
            colour="#117733",
            needs_survey_life=False,
            by_series=True,
            about="the count of passing fish, with any uncounted days filled in from the counted "
            "days and from the stream's other runs",
        ),
    },
    flag_meanings=_MEANINGS,
    rules="spawnest.evidence.passage.rules:PassageRules",
    display="spawnest.evidence.passage.display:PassageDisplay",
    default_methods=("passage-sum", "passage"),
    measures=True,
    rows=OwnRows(
        reader="spawnest.evidence.passage.reading:read_passage",
        required=("passage",),
        if_alone=("direction",),
        count_as="passage",
        choices=(ABSENT_DAYS,),
        survey_types=SURVEY_TYPES,
    ),
    forecast="spawnest.evidence.passage.methods:forecast",
)
