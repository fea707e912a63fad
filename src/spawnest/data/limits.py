"""The allowed range of every input, apart from the stated values that each kind declares.

The command line, the Python interface, the app, the configuration and the file readers all take
their limits from here, so a value that one of them accepts is accepted by the others.
"""

from typing import NamedTuple

from spawnest.errors import InputError

# The limits on files are far above real use. They stop a wrong file before it fills the memory.
MAX_BYTES = 200_000_000
"""This also applies to the unpacked size of a workbook."""
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2000
MAX_CELLS = 10_000_000
"""The cells in all the sheets of an .xls or .ods workbook, which is held in memory as a whole."""
MAX_COUNT = 100_000_000
FIRST_YEAR, LAST_YEAR = 1850, 2150
"""The years in which a survey can be dated."""
OLDEST_AGE = 15
MAX_ESCAPEMENT_CV = 2
HEADER_SEARCH_ROWS = 100
"""How many rows with text in them may come before the header."""


class Quantity(NamedTuple):
    """A number that a user can set, with its range and the words that describe it."""

    label: str
    about: str
    low: float
    high: float
    kind: str = "a number"
    example: str = ""
    unit: str = ""
    """The word that stands for the value in `--help`."""
    excludes_low: bool = False

    @property
    def expected(self) -> str:
        """The allowed values in words, such as "a share from 0 to 1 (70% is 0.7)"."""
        low, high = f"{self.low:,.15g}", f"{self.high:,.15g}"
        span = f"above {low} and at most {high}" if self.excludes_low else f"from {low} to {high}"
        return f"{self.kind} {span}" + (f" ({self.example})" if self.example else "")

    @property
    def advice(self) -> str:
        return f"Give {self.expected}."

    def allows(self, value: float) -> bool:
        """Return whether the value is in range. NaN never is."""
        return self.low <= value <= self.high and not (self.excludes_low and value == self.low)

    def fault(self, value: float) -> str:
        """Return what is wrong with the value, or an empty string if it is in range."""
        return "" if self.allows(value) else f"{value:g} is out of range. {self.advice}"

    def check(self, value: float, place: str) -> None:
        """Raise `InputError`, which names `place`, if the value is out of range."""
        if fault := self.fault(value):
            raise InputError(f"{place}: {fault}")


def days(label: str, about: str, low: int, high: int) -> Quantity:
    return Quantity(label, about, low, high, "a number of days", unit="DAYS")


def share(label: str, about: str, low: float, high: float) -> Quantity:
    return Quantity(label, about, low, high, "a share", "70% is 0.7", "P")


def _cv(label: str, about: str) -> Quantity:
    return Quantity(label, about, 0, 5, "a CV", "30% is 0.3", "CV")


def _whole(label: str, about: str, low: int, high: int) -> Quantity:
    return Quantity(label, about, low, high, "a whole number", unit="N")


def positive(quantity: Quantity) -> Quantity:
    return quantity._replace(excludes_low=True)


LONGEST_LIFE = 400
SURVEY_LIFE = positive(
    days(
        label="Survey life (days)",
        about="Mean days that a fish can be counted.",
        low=0,
        high=LONGEST_LIFE,
    )
)

ASSUMED_CVS = {
    "assumed_survey_life_cv": _cv(
        "Assumed CV of life", "The CV of a survey life that has no SD; 0.27 if not given."
    )._replace(high=1),
    "assumed_detection_cv": _cv(
        "Assumed CV of detection",
        "The CV of a detection that has no SD; 0.25 if not given, or 0.4 from the air.",
    )._replace(high=1),
}
EXPANSION = positive(
    Quantity("Expansion", "The factor that multiplies the peak indices.", 0, 1000, unit="K")
)
KNOWN_ESCAPEMENT = positive(
    Quantity("Known escapement", "The measured total.", 0, 1e10, "a number of fish")
)
OTHER_FISH = Quantity(
    "Other fish", "Jacks, or fish that were removed.", 0, 1e10, "a number of fish"
)
COUNT = Quantity("Count", "", 0, MAX_COUNT, "a count", unit="FISH")
COVERAGE = positive(share("Coverage", "The share of the spawners in the part surveyed.", 0, 1))
LEVEL = share("Level", "The level of the intervals.", 0.5, 0.999)
GOAL = positive(Quantity("Goal", "The escapement goal.", 0, 1e10, "a number of fish", unit="FISH"))
GOAL_UPPER = GOAL._replace(label="Top of the goal", about="The upper end, if the goal is a range.")
STATUS = {
    "generation": _whole(
        "Generation (years)",
        "The usual age at return; 2 for pink salmon, 3 for coho and otherwise 4 if not given.",
        1,
        OLDEST_AGE,
    ),
    "lower_benchmark": GOAL._replace(
        label="Lower benchmark", about="The status is red below this number of spawners."
    ),
    "upper_benchmark": GOAL._replace(
        label="Upper benchmark", about="The status can be green from 10% above this number."
    ),
    "extra_years": _whole(
        "Extra years", "Years to add to the three generations of the percent change.", 0, 30
    ),
}
DECLINE = {
    "share": share("Decline", "The share of the run lost, to test for.", 0.001, 0.999),
    "years": _whole("Years", "The years in which that share is lost.", 3, 100),
}
HARVEST_RATE = share("Harvest rate", "The mean share of the run that is harvested.", 0, 1)


def range_fault(lower: float | None, upper: float | None, needs_both: bool) -> str:
    """Return what is wrong with the two ends of a goal or of the benchmarks, if anything."""
    if lower is None or upper is None:
        is_half = upper is not None or (needs_both and lower is not None)
        return "only one of the two is given. Give both." * is_half
    return f"{lower:,.10g} is above {upper:,.10g}. Give the smaller one as the lower." * (
        lower > upper
    )


CORES = _whole("Cores", "Cores to use.", 1, 1_000_000)
SEED = _whole("Seed", "The same seed gives the same numbers.", 0, 1_000_000_000)
"""The range of the app's field. Elsewhere any whole number is a seed."""
PARTICLES = _whole("Particles", "Particles in each filter.", 1, 10_000_000)
REPLICATES = _whole("Replicates", "Independent filters to run.", 1, 100_000)

SURVEYS_A_YEAR = _whole("Surveys", "Surveys a year.", 1, 60)
SPACING = _whole("Spacing", "Days between surveys.", 1, 1_000_000)._replace(unit="DAYS")
SIMULATED_YEARS = _whole("Years", "Years to simulate.", 1, 100)
KNOWN_SEASONS = _whole("Known seasons", "Years with a weir, from the first.", 0, 100)
STATED_CV = _cv(
    "Error of the stated values",
    "The CV of an error in survey life times detection that all the years share.",
)._replace(high=1)
POWER_TEST = {
    "decline": share("Decline", "The share of the run lost in ten years.", 0.01, 0.99),
    "threshold": share("Threshold", "Show that the decline is over this.", 0, 0.98),
    "risk": share("Risk", "The chance of a false alarm.", 0.001, 0.5),
    "years": _whole("Years", "Years of surveys.", 3, 100),
}
POWER_RUN = {
    "escapement": Quantity(
        "Run size", "Fish in the first year.", 1, MAX_COUNT, "a number of fish", unit="FISH"
    ),
    "run_cv": _cv("Variation in size", "The CV of the run around its trend."),
    "spread": days("Spread (days)", "The standard deviation of a year's arrival dates.", 3, 60),
    "timing_sd": days(
        "Variation in timing",
        "The standard deviation of the mean arrival date between years, in days.",
        0,
        60,
    ),
    "survey_life": SURVEY_LIFE,
    "survey_life_cv": _cv("Variation in life", "The CV of survey life between years."),
    "detection": positive(share("Detection", "The share of the fish present that is seen.", 0, 1)),
    "count_cv": _cv("Noise of counts", "The CV of detection between surveys."),
}
