"""The user's cache folder, which holds compiled code and downloads for all of their projects."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from spawnest.tables import check_writable, write_text

CACHE_VARIABLES = ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")
"""The environment variables that move the cache folder of Snakemake, ArviZ and pooch."""


def is_writable(folder: Path) -> bool:
    """Return whether a file can be made in `folder`. The folder is made if it is missing."""
    try:
        check_writable(folder)
    except OSError:
        return False
    return True


@cache
def temporary_cache() -> Path:
    """Return a folder to use in place of the cache folder. It is deleted when Python exits."""
    folder = tempfile.mkdtemp(prefix="spawnest-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def cache_folder(name: str, preferred: str | None = None) -> Path:
    """Return a writable folder called `name`.

    It is under `preferred` if possible, else under the user's cache folder, else temporary.
    """
    roots = [preferred, os.environ.get("XDG_CACHE_HOME")]
    # An account on a cluster may have no home folder.
    with suppress(RuntimeError):
        roots[1] = roots[1] or str(Path.home() / ".cache")
    for root in filter(None, roots):
        if is_writable(folder := Path(root, "spawnest", name)):
            return folder
    (temporary_cache() / name).mkdir(exist_ok=True)
    return temporary_cache() / name


@cache
def _installation() -> str:
    """Return a checksum of this package's code, and of the names of the installed libraries."""
    digest = hashlib.sha256(sys.version.encode())
    for folder, inner, files in os.walk(Path(__file__).parent):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(name for name in files if name.endswith(".py")):
            digest.update(name.encode() + Path(folder, name).read_bytes())
    for folder in sys.path:
        # The names of these folders hold the libraries' versions.
        digest.update(repr(sorted(one.name for one in Path(folder).glob("*-info"))).encode())
    return digest.hexdigest()[:16]


def of_this_installation(compute: Callable[[], str]) -> str:
    """Return `compute()`, which is stored until SpawnEst's code or a library changes."""
    path = cache_folder("installations") / f"{_installation()}{compute.__name__}"
    with suppress(OSError):
        if (stored := path.read_text("latin-1")).isalnum():
            return stored
    found = compute()
    with suppress(OSError):
        write_text(path, found, record=False)
    return found


@contextmanager
def writable_cache_for(library: str) -> Iterator[None]:
    """Give `library` a temporary cache folder inside the block, if its own cannot be written."""
    from platformdirs import user_cache_path

    before = {name: os.environ.get(name) for name in CACHE_VARIABLES}
    if not is_writable(user_cache_path(library, library)):
        os.environ.update(dict.fromkeys(CACHE_VARIABLES, str(temporary_cache())))
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
