"""Fingerprints of the package's own code, so that caches notice when a method changes."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent


@cache
def source_digest(*parts: str) -> str:
    """A short digest of the named subpackages' source."""
    digest = hashlib.sha256()
    for part in parts:
        for path in sorted((_PACKAGE / part).rglob("*")):
            if path.suffix in {".py", ".css", ".html", ".js"}:
                digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
