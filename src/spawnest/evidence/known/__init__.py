"""Known seasons, whose escapement was measured, for example at a weir.

They come from a yearly table of their own, and they calibrate the surveys of the other seasons.
"""

from spawnest.evidence.kind import Kind, Method
from spawnest.evidence.known.flags import MEANINGS

KNOWN = "known"
"""The name of this kind, and the basis of a season whose escapement was measured."""

ASSUMED_KNOWN_CV = 0.04
"""The CV of a known escapement that has no `sd`. Even a weir misses or recounts a few fish."""


KNOWN_SEASONS = Kind(
    name=KNOWN,
    label="known seasons",
    methods={
        "calibrated-peak": Method(
            label="Calibrated peak",
            location="spawnest.evidence.known.calibrated_peak:calibrated_peaks",
            colour="#44AA99",
            needs_survey_life=False,
            needs_detection=False,
            by_series=True,
            is_formula=True,
            about="the peak count, times the ratio of escapement to peak in measured seasons",
        ),
    },
    flag_meanings=MEANINGS,
    rules="spawnest.evidence.known.rules:KnownRules",
    display="spawnest.evidence.known.display:KnownDisplay",
    adds_to="live",
)
