"""Short hashes, which tell whether two things are the same."""

import hashlib
import json


def digest(*parts: object) -> str:
    """Return a short hash of values, as they are written in JSON."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:24]
