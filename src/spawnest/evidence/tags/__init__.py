"""Tags: an open study of tagged carcasses, and a closed mark-recapture study."""

from spawnest.data.flags import Flag, Rank
from spawnest.evidence.kind import Choice, Column, Kind, Method, OwnRows

HISTORIES = "histories"
CHOPS = Choice(
    "chops",
    label="Carcasses chopped when first seen",
    about="With capture histories: the carcasses that each survey chopped when it first saw them.",
)
INTERVALS = Choice(
    "intervals",
    label="Intervals between the surveys",
    about="With capture histories: the time from each survey to the next, if it is not equal.",
)

TAGGED_CARCASSES = Kind(
    name="tags",
    label="tagged carcasses",
    columns=(
        Column(
            "found",
            about="The carcasses on the row, if untagged ones share a row. The default is 1.",
        ),
        Column(
            "tag",
            about="The tag of a carcass that was found. It is blank for an untagged one.",
            header="(?:disc|disk|jaw)?tag(?:id|no|num|number)?",
            is_count=False,
        ),
        Column("chopped", about="Whether it was then chopped or removed.", is_count=False),
    ),
    methods={
        "cjs": Method(
            label="Model of tagged carcasses",
            location="spawnest.evidence.tags.cjs:cjs",
            colour="#882255",
            needs_survey_life=False,
            about="a Cormack-Jolly-Seber model of the tagged carcasses, with constant chances of "
            "capture and of lasting, and with a bootstrap interval",
        )
    },
    flag_meanings={
        "few_recaptures": Flag(
            "Too few tags were found again for a reliable estimate. A closed study needs 7, and a "
            "study of carcasses needs 20."
        ),
        "no_recaptures": Flag(
            "No tag was found again, or there were fewer than three surveys of carcasses. So the "
            "tags cannot show how many fish were missed."
        ),
        "tags_began_late": Flag(
            "The first survey found over a tenth of the carcasses. Those that were gone before the "
            "second survey are left out, so the estimate is too low."
        ),
        "tags_ended_early": Flag(
            "The last survey found over a tenth of the carcasses. The fish that died after the "
            "survey before it are left out, so the estimate is too low."
        ),
        "found_after_chop": Flag(
            "A tag was found again after its carcass was recorded as chopped. That chop is taken "
            "to be a writing error.",
            Rank.NOTE,
        ),
        "at_fish_found": Flag(
            "The estimate or its lower limit was below the carcasses that were found, and was "
            "raised to that number.",
            Rank.NOTE,
        ),
    },
    rules="spawnest.evidence.tags.rules:CarcassTagRules",
    display="spawnest.evidence.tags.display:CarcassTagDisplay",
    measures=True,
    rows=OwnRows(
        reader="spawnest.evidence.tags.reading:read_finds",
        required=("tag", "chopped"),
        counts="finds of carcasses",
        count_as="found",
        layouts={HISTORIES: "a row for each tagged carcass, and a column for each survey"},
        choices=(CHOPS, INTERVALS),
    ),
)

CLOSED_STUDY = Kind(
    name="marks",
    label="marked fish",
    columns=(
        Column("marked", about="The fish that were marked and released."),
        Column("examined", about="The fish that were later examined for marks."),
        Column("recaptured", about="Those of the examined fish that had a mark."),
    ),
    methods={
        "chapman": Method(
            label="Mark-recapture formula",
            location="spawnest.evidence.tags.chapman:chapman",
            colour="#6699CC",
            needs_survey_life=False,
            is_formula=True,
            about="Chapman's form of the Petersen estimate from marked and recaptured fish",
        )
    },
    rules="spawnest.evidence.tags.rules:ClosedStudyRules",
    display="spawnest.evidence.tags.display:ClosedStudyDisplay",
    measures=True,
    rows=OwnRows(
        reader="spawnest.evidence.tags.reading:read_closed_study",
        required=("marked", "examined", "recaptured"),
        also_reads=("new_dead",),
        needs_dates=False,
    ),
)
