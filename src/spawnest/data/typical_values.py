"""Published survey lives and detections, for users who have no measurement of their own stream.

Each CV is a judgement. It is wide enough for a lognormal 95% interval to hold the ranges that its
source gives. "Vancouver Island" stands for the lives that Fisheries and Oceans Canada assumes on
the west of that island, where fish hold in the stream for weeks.
"""

import re
from typing import Final, Literal, NamedTuple

from spawnest.data.species import Salmon, salmon_of

Typical = Literal["typical"]
TYPICAL: Final = "typical"
"""The word that asks for a typical value in place of a number."""


class TypicalValue(NamedTuple):
    mean: float
    cv: float
    source: str


SURVEY_LIVES: dict[Salmon, TypicalValue] = {
    "chinook": TypicalValue(
        13, 0.5, "Between 5.8 on the redd in the Nicola River and 20 to 30 on Vancouver Island"
    ),
    "chum": TypicalValue(12.6, 0.4, "ADF&G, Prince William Sound; 10 to 20 on Vancouver Island"),
    "coho": TypicalValue(12.8, 0.55, "Holt (2006), 7.1 to 20.3; 25 to 35 on Vancouver Island"),
    "pink": TypicalValue(
        12,
        0.5,
        "The middle of 6.8 to 21.5 (Bue and others 1998; ADF&G); 5 to 11 (Fukushima and Smoker "
        "1997); 15 to 25 on Vancouver Island",
    ),
    "sockeye": TypicalValue(10, 0.72, "Tillotson and Quinn (2017); 25 to 35 on Vancouver Island"),
    "kokanee": TypicalValue(8, 0.4, "As used with the kokanee counts of the R package spwnr"),
}
HOLDING_LIFE = TypicalValue(
    25, 1.0, "A judgement for Chinook that hold before they spawn: from 5.8 on the redd to months"
)
_HOLDING = re.compile(r"\b(?:spring|summer|winter|chs)\b")
DETECTIONS_ON_FOOT: dict[Salmon | None, TypicalValue] = {
    "coho": TypicalValue(0.865, 0.3, "Holt (2006)"),
    "pink": TypicalValue(0.72, 0.4, "Bue and others (1998), 0.49 to 0.97"),
    "kokanee": TypicalValue(0.75, 0.3, "As used with the kokanee counts of the R package spwnr"),
    None: TypicalValue(0.75, 0.35, "The median of the values for coho, pink and kokanee"),
}
DETECTION_FROM_THE_AIR = TypicalValue(
    0.436, 0.5, "ADF&G, for pink salmon; 0.18 to 0.89 (Bue and others 1998)"
)

_FROM_THE_AIR = re.compile(
    r"aerial|aerien|aérien|\bair(?:craft|plane)?\b|heli|héli|\bhelo\b|\bplane\b|fixed.?wing|flight"
    r"|\bflown\b|drone|\bua[sv]\b|\bavion\b"
)
_ON_FOOT = re.compile(r"foot|ground|walk|wad(?:e|ing)|\bpied\b")


def is_from_the_air(survey_type: str) -> bool:
    """Return whether a survey type, or the header of a count, names a survey from the air."""
    return bool(_FROM_THE_AIR.search(survey_type.casefold().replace("_", " ")))


def is_on_foot(survey_type: str) -> bool:
    return bool(_ON_FOOT.search(survey_type.casefold()))


def typical_survey_life(species: str) -> TypicalValue | None:
    """Return the typical survey life in days, or None if the species is not a known salmon."""
    salmon = salmon_of(species)
    if salmon == "chinook" and _HOLDING.search(species.casefold().replace("_", " ")):
        return HOLDING_LIFE
    return SURVEY_LIVES[salmon] if salmon else None


def typical_detection(species: str, from_the_air: bool) -> TypicalValue:
    """Return the typical detection. A species that has no value of its own gets a general one."""
    if from_the_air:
        return DETECTION_FROM_THE_AIR
    return DETECTIONS_ON_FOOT.get(salmon_of(species), DETECTIONS_ON_FOOT[None])
