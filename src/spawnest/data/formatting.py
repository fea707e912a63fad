"""A result's numbers as people read them."""

from spawnest.data.estimate import Result


def fish(number: float | None) -> str:
    return "" if number is None else f"{number:,.0f}"


def chance(share: float | None) -> str:
    """No model earns a certainty."""
    if share is None:
        return ""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def interval(result: Result) -> str:
    if result.lower is None and result.upper is None:
        return ""
    return f"{fish(result.lower) or '?'} to {fish(result.upper) or '?'}"


def mc_error(result: Result) -> str:
    """The Monte Carlo standard error, as a share of the estimate."""
    if "mc_error" not in result.diagnostics:
        return ""
    error = result.diagnostics["mc_error"]
    return "?" if error is None else f"{error:.1%}"


def fitted_life(result: Result) -> str:
    life = result.diagnostics.get("fitted_survey_life")
    return "" if life is None else f"{life:.1f} days"
