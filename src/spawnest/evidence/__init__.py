"""The kinds of evidence. Each has a folder here, and other code loops over `KINDS`.

A season's kinds are shown in this order, and the first that it has gives its default methods.
"""

from spawnest.evidence.carcasses import CARCASSES
from spawnest.evidence.known import KNOWN_SEASONS
from spawnest.evidence.live import LIVE_FISH
from spawnest.evidence.redds import REDDS

KINDS = (LIVE_FISH, CARCASSES, REDDS, KNOWN_SEASONS)
