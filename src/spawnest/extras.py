"""Check that an optional part of SpawnEst is installed, and say how to install it."""

import os
from importlib.util import find_spec

from spawnest.errors import InputError

_EXTRAS = {
    "population": ("The population model", ("numpyro", "arviz")),
    "app": ("The app", ("shiny",)),
}


def missing_extra(extra: str) -> str:
    """Return a message that says how to install an extra, or an empty text if it is installed."""
    name, packages = _EXTRAS[extra]
    missing = " and ".join(package for package in packages if find_spec(package) is None)
    quote = '"' if os.name == "nt" else "'"
    return missing and (
        f"{name} needs {missing}, from the extra spawnest[{extra}]. In SpawnEst's folder, run "
        f"`make install`, or `pip install {quote}.[{extra}]{quote}`."
    )


def require(extra: str) -> None:
    """Raise `InputError` if the extra is not installed."""
    if message := missing_extra(extra):
        raise InputError(message)
