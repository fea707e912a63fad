"""The flags of known seasons."""

from spawnest.data.flags import Flag, Rank

MEANINGS = {
    "no_known_seasons": Flag(
        "This method needs a season of the same stream whose escapement is known, and there is "
        "none.",
        Rank.NOTE,
    ),
    "known_doubted": Flag(
        "The known escapement is below the fish that were counted, or is far from what the "
        "stream's other known seasons suggest. The warning says which. Check it."
    ),
    "life_corrected": Flag(
        "The known seasons show that the stated survey life times detection is far from the "
        "truth. The estimate uses the value that they show."
    ),
}
