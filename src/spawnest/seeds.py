"""Create random number generators whose seeds depend on what is being computed.

Each piece of work gets its own generator. A result therefore does not depend on the order of the
jobs, on the number of cores, or on what else is computed.
"""

import hashlib
import json

import numpy as np


def generator(seed: int, *what: str | int | float) -> np.random.Generator:
    """Return the random number generator for one piece of work.

    `seed` is the user's seed. `what` names the work, for example (stream, season, "search", 3). The
    same arguments always give the same random numbers.
    """
    digest = hashlib.sha256(json.dumps([seed, *what]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
