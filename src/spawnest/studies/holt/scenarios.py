"""The scenarios of Tables 5 to 7 of Holt (2006), and others for choices that it does not state."""

from dataclasses import dataclass, field
from typing import Literal

from spawnest.design.simulated_surveys import FEWEST_SURVEYS, Stream

Spacing = Literal["baseline", "even", "random", "weeks"]
THRESHOLD_DECLINE, RISK = 0.3, 0.2
DECLINES, YEARS = range(0, 61, 2), range(5, 21)


@dataclass(frozen=True)
class Scenario:
    """A simulated stream, a survey design, and the methods to compare on them."""

    stream: Stream = field(default_factory=Stream)
    methods: tuple[str, ...] = tuple(FEWEST_SURVEYS)
    spacing: Spacing = "baseline"
    surveys: range = range(1, 9)
    surveys_vary: bool = False
    """Whether the number of surveys in each year is drawn at random from `surveys`."""
    years: range = range(10, 11)
    """The lengths of monitoring to test. If there are several, each is reported as years_N."""
    peak_day: float = 319.0
    life_prior_sd: float = 1.28
    drop_zeros: bool = False
    longest_span: int = 84
    """The days from the first to the last of six or more surveys, in the baseline spacing."""
    short_gaps: bool = False
    """Whether each gap is the span divided by the number of surveys, not by the number of gaps."""
    whole_days: bool = False
    unlimited_timing: bool = False
    """Whether the lag between the pulses may be negative, and their spreads under 2 days."""
    ignore_first_count: bool = False
    """Whether the likelihood AUC takes the first count as zero."""
    separate_priors: bool = False
    """Whether the published test has independent priors for the slope and the intercept."""


def _varying(fewest: int, most: int) -> Scenario:
    return Scenario(surveys=range(fewest, most + 1), surveys_vary=True)


SCENARIOS: dict[str, Scenario] = {
    "baseline": Scenario(),
    # Table 6
    "timing_none": Scenario(Stream(timing_sd=(0, 0, 0, 0))),
    "timing_low": Scenario(Stream(timing_sd=(2.5, 1.4, 2.6, 2.9))),
    "timing_high": Scenario(Stream(timing_sd=(9.4, 8.9, 4.0, 1.0))),
    "detection_none": Scenario(Stream(detection=1, exact_counts=True)),
    "detection_low": Scenario(Stream(detection=0.76)),
    "detection_high": Scenario(Stream(detection=0.96)),
    **{f"decline_{p}": Scenario(Stream(decline=p / 100)) for p in DECLINES},
    # Table 7
    **{
        f"life_error_{name}": Scenario(Stream(survey_life_cv=cv), ("trapezoid",))
        for name, cv in (("none", 0), ("low", 0.1), ("high", 0.3))
    },
    "spacing_even": Scenario(spacing="even"),
    "spacing_random": Scenario(spacing="random"),
    **{f"surveys_{a}_to_{b}": _varying(a, b) for a, b in ((3, 8), (4, 7), (3, 5), (3, 6), (5, 8))},
    "years": Scenario(years=YEARS),
    # Choices that the thesis does not state
    "timing_table_5": Scenario(Stream(timing_sd=(7.1, 8.1, 2.3, 3.0))),
    "timing_redrawn": Scenario(Stream(redraw_timing=True)),
    "peak_day_314": Scenario(peak_day=314),
    "peak_day_324": Scenario(peak_day=324),
    "spacing_weeks": Scenario(spacing="weeks"),
    "zeros_dropped": Scenario(drop_zeros=True),
    "true_life_varies": Scenario(Stream(survey_life_cv=0, true_life_cv=0.2)),
    "life_prior_narrow": Scenario(methods=("hilborn",), life_prior_sd=0.64),
    "life_prior_wide": Scenario(methods=("hilborn",), life_prior_sd=2.56),
}
