"""The kinds of evidence. Each has a folder here, and other code loops over `KINDS`.

A season's kinds are shown in this order, and the first that it has gives its default methods.
"""

from spawnest.evidence.carcasses import CARCASSES
from spawnest.evidence.known import KNOWN_SEASONS
from spawnest.evidence.live import LIVE_FISH
from spawnest.evidence.passage import PASSAGE
from spawnest.evidence.redds import REDDS
from spawnest.evidence.tags import CLOSED_STUDY, TAGGED_CARCASSES

KINDS = (LIVE_FISH, CARCASSES, REDDS, KNOWN_SEASONS, PASSAGE, TAGGED_CARCASSES, CLOSED_STUDY)
