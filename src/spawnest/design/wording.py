"""The sentences and table cells that describe a power analysis to the user."""

from collections.abc import Sequence

from spawnest.design.power import CENSUS, GOAL, MOST_YEARS, Answer, Question, cheapest
from spawnest.evidence.catalogue import METHODS

NO_VARIATION = (
    "The run is assumed to follow its trend exactly. Real runs vary, so real power is far lower."
)


def label(method: str) -> str:
    """Return a method's name as tables show it."""
    return "Every fish counted" if method == CENSUS else METHODS[method].label


def asked(question: Question) -> str:
    """Return the sentences that define power for this analysis."""
    beyond = f" of over {question.threshold:.0%}" if question.threshold else ""
    return (
        f"Power is the chance that {question.years} years of surveys detect a decline{beyond}, "
        f"when the run really falls by {question.decline:.0%} in ten years. The test raises a "
        f"false alarm {question.risk:.0%} of the time."
    )


def assumed(question: Question) -> str:
    """Return the sentences that describe the simulated run and its surveys."""
    return (
        f"The run starts at {question.escapement:,.0f} fish, and varies around its trend with a CV "
        f"of {question.run_cv:.0%}. Arrivals have an sd of {question.spread:.1f} days, and their "
        f"mean day varies between years by {question.timing_sd:.1f} days. Survey life is "
        f"{question.survey_life:.1f} days, and varies between years by "
        f"{question.survey_life_cv:.0%}. Detection is {question.detection:.2f}, and varies between "
        f"surveys by {question.count_cv:.0%}."
    )


def caution(question: Question, seasons: int) -> str:
    """Return a warning if the run's CV was estimated as zero or from under ten seasons, or else "".

    A variance from a few seasons is often far too small, and the power is then too high.
    """
    if seasons >= 10 and question.run_cv:
        return ""
    return (
        f"The run's CV of {question.run_cv:.0%} comes from {seasons} seasons, and may be much "
        "higher, which would lower the power. Try other values with spawnest power --run-cv."
    )


def years_needed(answer: Answer, question: Question) -> str:
    """Return the years needed as text, such as "12", or ">30" if too few were simulated."""
    return str(answer.years_needed or f">{max(question.years, MOST_YEARS)}")


def season_error(answer: Answer) -> str:
    """Return the error of one season's estimate as a percentage, or "" if the method has none."""
    return "" if answer.season_error is None else f"{answer.season_error:.0%}"


def _design(answer: Answer) -> str:
    """Return a phrase that gives a design's surveys, method and power."""
    surveys = "one survey a year"
    if answer.spacing:
        surveys = f"{answer.surveys} surveys a year, {answer.spacing:g} days apart"
    if answer.known_seasons:
        surveys += f", with a weir in {answer.known_seasons} of the years"
    kind = " estimate" if answer.known_seasons is not None else ""
    return f"{surveys}, by the {label(answer.method).lower()}{kind} ({answer.power:.0%})"


def verdict(designs: Sequence[Answer], census: Answer, question: Question) -> str:
    """Return the conclusion: the cheapest design with enough power, or else the most powerful."""
    if best := cheapest(designs):
        return f"The cheapest design that reaches {GOAL:.0%} is {_design(best)}."
    strongest = max(designs, key=lambda answer: answer.power)
    return (
        f"No design here reaches {GOAL:.0%} in {question.years} years. The strongest is "
        f"{_design(strongest)}. Counting every fish would give {census.power:.0%}, and need "
        f"{years_needed(census, question)} years."
    )
