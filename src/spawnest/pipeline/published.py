"""Find or download published data. SpawnEst lists these files but does not include them."""

import csv
import os
from pathlib import Path

from spawnest.digests import digest
from spawnest.errors import InputError
from spawnest.pipeline.cache.job_records import checksum
from spawnest.pipeline.layout import pipeline_root
from spawnest.user_cache import is_writable, temporary_cache

_LIST = "resources/published.tsv"


def _cached(name: str) -> Path:
    import pooch

    return Path(pooch.os_cache("spawnest")) / "data" / name


def is_at_hand(name: str) -> bool:
    """Return whether a published file is available without a download."""
    local = os.environ.get("SPAWNEST_DATA")
    return (Path(local) / name if local else _cached(name)).is_file()


def published_file(name: str, sources: Path | None = None) -> Path:
    """Return the path of a file that resources/published.tsv lists.

    The file is taken from the folder `SPAWNEST_DATA` if that variable is set. Otherwise it is
    downloaded once, and its checksum is checked. An archive that is packed anew for each download
    has no checksum in the list, so the code that reads it must check its contents.
    """
    if local := os.environ.get("SPAWNEST_DATA"):
        path = Path(local) / name
        if not path.is_file():
            raise InputError(
                f"SPAWNEST_DATA is {local}, which has no {name}. Put the file there, or unset "
                "SPAWNEST_DATA to have it downloaded."
            )
        return path.resolve()
    with (sources or pipeline_root() / _LIST).open(encoding="utf-8") as listing:
        source = {row["file"]: row for row in csv.DictReader(listing, delimiter="\t")}[name]
    target = _cached(name)
    if not target.is_file() and not is_writable(target.parent):
        target = temporary_cache() / "data" / name
    import pooch

    expected = source["sha256"] or None
    try:
        return Path(pooch.retrieve(source["url"], expected, target.name, target.parent))
    except (OSError, ValueError) as error:
        cause = "its checksum differs" if isinstance(error, ValueError) else "the download failed"
        raise InputError(
            f"{name} could not be fetched from {source['url']}: {cause}. Put a copy at "
            f"FOLDER/{name} and set SPAWNEST_DATA=FOLDER."
        ) from None


def published_digest(*folders: str) -> str:
    """Return a hash of the contents of the published files whose names start with `folders`.

    A download is checked against its listed checksum, so only a file in `SPAWNEST_DATA` is read.
    """
    local = os.environ.get("SPAWNEST_DATA")
    with (pipeline_root() / _LIST).open(encoding="utf-8") as listing:
        rows = [r for r in csv.DictReader(listing, delimiter="\t") if r["file"].startswith(folders)]
    return digest([checksum(Path(local, row["file"])) if local else row for row in rows])
