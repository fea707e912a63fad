"""Random generators named after what they compute.

Results then depend on neither the order of jobs, the number of cores, nor what else is computed.
"""

import hashlib
import json

import numpy as np


def generator(seed: int, *what: str | int | float) -> np.random.Generator:
    """The generator for one piece of work, such as (stream, season, "search", 3)."""
    digest = hashlib.sha256(json.dumps([seed, *what]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
