"""The flags of carcasses."""

from spawnest.data.flags import Flag, Rank

MEANINGS = {
    "carcass_floor": Flag(
        "The surveys found more new carcasses than the live counts can explain, so the carcasses "
        "set the estimate. The survey life or the detection is probably too high."
    ),
    "live_peak_only": Flag(
        "No dead fish were recorded, so the peak of live plus dead fish is the live peak.",
        Rank.NOTE,
    ),
    "no_carcass_counts": Flag(
        "This index needs counts of carcasses, and the season has none of the kind that it uses.",
        Rank.NOTE,
    ),
}
