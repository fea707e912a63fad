"""Say in words which single measurement would narrow an interval most."""

_MEASUREMENTS = {
    "survey_life": "Measuring survey life in this stream",
    "detection": "Measuring detection",
    "carcass_recovery": "Measuring the share of carcasses that the surveys find, by marking some,",
    "known_season": "A season with a total from a weir, sonar or mark-recapture",
    "more_surveys": "More frequent surveys",
    "earlier_surveys": "Surveys that start earlier",
    "later_surveys": "Surveys that go on later",
    "longer_surveys": "Surveys that start earlier and go on later",
}
_MISSED_PART_OF_RUN = {"earlier_surveys", "later_surveys", "longer_surveys"}


def advice(measurement: str, has_usual_peak: bool, intervals: str = "the interval") -> str:
    """Return the sentences that recommend a measurement. `intervals` names what it narrows."""
    text = f"{_MEASUREMENTS[measurement]} would narrow {intervals} most."
    if measurement == "known_season":
        return (
            f"{text} It measures survey life and detection together, and the pooled method applies "
            "that to the other seasons."
        )
    if measurement in _MISSED_PART_OF_RUN and not has_usual_peak:
        return f"{text} Without new surveys, it helps to give the day on which counts usually peak."
    return text
