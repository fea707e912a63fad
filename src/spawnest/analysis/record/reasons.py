"""Say what a recorded estimate rests on, and why the usual method gives another number."""

from spawnest.data.estimate import Result
from spawnest.data.season_data import SeasonData
from spawnest.evidence import KINDS
from spawnest.evidence.catalogue import COMBINED, METHODS, kind_of
from spawnest.evidence.kind import Kind
from spawnest.evidence.known import KNOWN
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.evidence.rules import kinds_in, rules_of
from spawnest.messages import listing

_AGREEMENT = 0.05
"""Two estimates that differ by less than this share need no explanation."""


def surveys_used(season: SeasonData, result: Result) -> list[Kind]:
    """Return the kinds of survey on which a result rests."""
    return [kind for kind in kinds_in(season) if rules_of(kind).is_used(season, result)]


def rests_on(surveyed: SeasonData, result: Result) -> str:
    """Return the evidence that an estimate used, such as "8 surveys and the carcasses"."""
    basis = result.basis or result.method
    kinds = surveys_used(surveyed, result)
    if result.estimate is not None:
        kinds += [k for k in KINDS if k.adds_to and rules_of(k).is_used(surveyed, result)]
    parts = [rules_of(kind).rests_on(surveyed, result) for kind in kinds]
    if result.estimate is None or basis == KNOWN:
        return listing(parts)
    uses_timing = basis in FROM_THE_MODEL or "other_seasons" in result.diagnostics
    if uses_timing and surveyed.usual_peak is not None:
        parts.append("the usual peak")
    if basis == "pooled" and "not_pooled" not in result.flags:
        parts.append("the timing of other seasons")
    if basis != COMBINED and result.diagnostics.get("other_seasons"):
        parts.append("the timing of other seasons")
    return listing(parts)


def difference_reason(season: SeasonData, result: Result, usual: Result | None) -> str:
    """Return the most likely reason why two estimates differ, or "" if they hardly do."""
    if not (usual and usual.estimate and result.estimate):
        return ""
    basis = result.basis or result.method
    if abs(result.estimate / usual.estimate - 1) < _AGREEMENT:
        return ""
    if basis == KNOWN:
        return "The escapement was measured, and does not depend on the counts."
    if basis in METHODS and kind_of(basis).measures and not kind_of(usual.method).measures:
        return "The escapement was measured, and does not depend on the surveys."
    if "index_only" in usual.flags:
        return "An index counts only the fish of one day or a mean day, not the whole run."
    if METHODS[usual.method].is_index:
        return "The usual method multiplies a peak count by a fixed factor."
    if "life_corrected" in result.flags or basis == "calibrated-peak":
        return "The known seasons correct the stated survey life and detection."
    kinds = surveys_used(season, result)
    if basis == COMBINED:
        return f"The estimate combines the counts of {listing([kind.label for kind in kinds])}."
    return rules_of(kinds[0]).difference(season, result, usual)
