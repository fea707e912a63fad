"""A season's explanation, in words and a small table."""

from markupsafe import Markup

from spawnest.data.formatting import fish
from spawnest.estimators.explanation import Explanation
from spawnest.reports.markup import join, table, tag

_PERIODS = {
    "before": "before the first survey",
    "between": "between the surveys",
    "after": "after the last survey",
}
_REASONS = {
    ("before", True): "The fit expects more early fish than the trapezoid's fixed tail holds.",
    ("before", False): "The fit expects fewer early fish than the trapezoid's fixed tail holds.",
    ("between", True): "The fitted run lies above the straight lines, as where a gap hides a peak.",
    ("between", False): "The fitted run lies below the straight lines, as where a count is high.",
    ("after", True): "The trapezoid lets the last count die away; the fit expects more than that.",
    ("after", False): "The fit expects fewer late fish than the trapezoid's fixed tail holds.",
}
_SOURCES = {
    "surveys": ("the surveys", "More surveys, over more of the run,"),
    "survey_life": ("survey life", "Measuring survey life in this stream"),
    "detection": ("detection", "Measuring detection"),
}
_CLOSE = 0.03


def _difference(found: Explanation) -> str:
    change = sum(found.fitted.values()) / sum(found.trapezoid.values()) - 1
    if abs(change) < _CLOSE:
        return f"The two estimates agree within {_CLOSE:.0%}."
    period = max(_PERIODS, key=lambda name: change * (found.fitted[name] - found.trapezoid[name]))
    return (
        f"The state-space estimate is {abs(change):.0%} {'above' if change > 0 else 'below'} the "
        f"trapezoid, mainly from {_PERIODS[period]}. {_REASONS[period, change > 0]}"
    )


def _uncertainty(found: Explanation) -> str:
    shares = ", ".join(f"{found.variance[key]:.0%} from {_SOURCES[key][0]}" for key in _SOURCES)
    largest = max(_SOURCES, key=found.variance.__getitem__)
    return f"Its variance comes {shares}. {_SOURCES[largest][1]} would narrow the interval most."


def explained(found: Explanation) -> Markup:
    rows = (
        [label, *(fish(parts[period]) for period in _PERIODS)]
        for label, parts in (("Trapezoid", found.trapezoid), ("State-space", found.fitted))
    )
    headers = ["Fish, by when they were present", *(p.capitalize() for p in _PERIODS.values())]
    return join(
        [
            tag("p", tag("b", "Why they differ. "), _difference(found)),
            table(headers, rows, range(1, 4)),
            tag("p", tag("b", "What to measure next. "), _uncertainty(found)),
        ]
    )
