"""Format the numbers of a result for people to read."""

from spawnest.data.estimate import Result


def fish(number: float | None) -> str:
    """Return a number of fish rounded to a whole number, as in "1,234", or "" for None."""
    return "" if number is None else f"{number:,.0f}"


def three_digits(number: float | None) -> str:
    """Return an estimate of fish with three significant digits, or "" for None."""
    return "" if number is None else fish(float(f"{number:.3g}"))


def goal_in_words(lower: float, upper: float | None) -> str:
    return fish(lower) + f" to {fish(upper)}" * bool(upper)


def years_of_line(line: str) -> str:
    """Return "odd years" or "even years" for a line of pink salmon, and "" for none."""
    return line and f"{line} years"


def chance(share: float | None) -> str:
    """Return a probability as a percentage, or "" for None.

    Extreme values are shown as "under 1%" or "over 99%", because no model justifies certainty.
    """
    if share is None:
        return ""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def interval(result: Result) -> str:
    """Return the interval as "1,200 to 1,900", with "?" for a missing limit and "" for none."""
    if result.lower is None and result.upper is None:
        return ""
    return f"{fish(result.lower) or '?'} to {fish(result.upper) or '?'}"


def mc_error(result: Result) -> str:
    """Return the Monte Carlo standard error as a percentage of the estimate.

    The text is "" if the method has no such error, and "?" if it could not be measured.
    """
    if "mc_error" not in result.diagnostics:
        return ""
    error = result.diagnostics["mc_error"]
    return "?" if error is None else f"{error:.1%}"


def fitted_life(result: Result) -> str:
    """Return the survey life that the method estimated, as in "12.8 days", or "" if it has none."""
    life = result.diagnostics.get("fitted_survey_life")
    return "" if life is None else f"{life:.1f} days"
