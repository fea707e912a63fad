"""Say what a recorded estimate rests on, and why the usual method gives another number."""

from spawnest.analysis.combined import COMBINED
from spawnest.analysis.recommended import KNOWN
from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.estimators.registry import METHODS, REDD_METHODS
from spawnest.messages import listing

_AGREEMENT = 0.05
"""Two estimates that differ by less than this share need no explanation."""
_MODELS = ("state-space", "pooled", COMBINED)
_MISSED = {
    "single_survey": "There was only one survey",
    "no_tail": "The surveys missed the end of the run",
    "no_rise": "The surveys missed the start of the run",
    "reach_walked_once": "A reach was walked only once",
    "long_gap": "There was a long gap between two surveys",
}


def rests_on(surveyed: SeasonData, result: Result) -> str:
    """Return the evidence that an estimate used, such as "8 surveys and their carcasses"."""
    basis = result.basis or result.method
    if result.estimate is None:
        return "" if result.redds is None else _of_redds(surveyed)
    if basis == KNOWN and surveyed.known:
        source = surveyed.known.source
        return f"a measured escapement ({source})" if source else "a measured escapement"
    surveys = surveyed.days.size
    parts = [f"{surveys} surveys" if surveys > 1 else "one survey"] * (basis not in REDD_METHODS)
    parts += [_of_redds(surveyed)] * (basis in (*REDD_METHODS, COMBINED))
    uses_carcasses = basis in _MODELS or METHODS[basis].needs == "carcasses"
    if uses_carcasses and surveyed.carcasses is not None:
        parts.append("the carcasses")
    if basis in (*_MODELS, "redds") and surveyed.usual_peak is not None:
        parts.append("the usual peak")
    if known := int(result.diagnostics.get("known_seasons") or 0):
        parts.append(f"{known} known seasons" if known > 1 else "one known season")
    if basis == "pooled" and "not_pooled" not in result.flags:
        parts.append("the other seasons of the species")
    if basis == "redds" and result.diagnostics.get("other_seasons"):
        parts.append("the timing of other seasons")
    return listing(parts)


def _of_redds(season: SeasonData) -> str:
    days, reaches = season.redd_days.size, len(season.redds)
    surveys = f"{days} days of redd surveys" if days > 1 else "one day of redd surveys"
    return surveys + f" in {reaches} reaches" * (reaches > 1)


def difference_reason(season: SeasonData, result: Result, usual: Result | None) -> str:
    """Return the most likely reason why two estimates differ, or "" if they hardly do."""
    if not (usual and usual.estimate and result.estimate):
        return ""
    ratio, basis = result.estimate / usual.estimate, result.basis or result.method
    if abs(ratio - 1) < _AGREEMENT:
        return ""
    if basis == KNOWN:
        return "The escapement was measured, and does not depend on the counts."
    if "index_only" in usual.flags:
        return "An index counts only the fish of one day or a mean day, not the whole run."
    if METHODS[usual.method].is_index:
        return "The usual method multiplies a peak count by a fixed factor."
    if "life_corrected" in result.flags or basis == "calibrated-peak":
        return "The known seasons correct the stated survey life and detection."
    if basis == COMBINED:
        return "The estimate combines the redds with the counts of fish."
    if basis == "redds" and result.diagnostics.get("known_seasons"):
        return "The known seasons adjust the stated fish per redd and net error."
    if basis == "redds" and usual.method == "redd-sum" and ratio > 1:
        missed = (
            text for flag, text in _MISSED.items() if flag in result.flags and flag != "no_rise"
        )
        cause = next((f"{text}. " for text in missed), "")
        return f"{cause}The model adds the redds that were dug after the last survey of a reach."
    if basis not in _MODELS:
        return "The two methods draw different curves through the counts."
    return _what_the_model_adds(season, result, is_higher=ratio > 1)


def _what_the_model_adds(season: SeasonData, result: Result, is_higher: bool) -> str:
    if "odd_count" in result.flags:
        return "The model sets one doubtful count aside."
    if "carcass_floor" in result.flags:
        return "More carcasses were found than the live counts can explain."
    causes = []
    missed = next((text for flag, text in _MISSED.items() if flag in result.flags), "")
    if missed:
        unseen = "adds the fish that were not seen" if is_higher else "fills in that part"
        causes.append(f"{missed}, and the model {unseen}.")
    if result.diagnostics.get("known_seasons"):
        causes.append("The known seasons adjust the stated survey life and detection.")
    if season.carcasses is not None:
        causes.append("The model also uses the carcasses.")
    return " ".join(causes) or (
        "The model allows for the noise in each count, and for fish before and after the surveys."
    )
