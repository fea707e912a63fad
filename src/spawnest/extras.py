"""The optional parts, and what to say when one is not installed."""

from importlib.util import find_spec

from spawnest.errors import InputError

_EXTRAS = {
    "population": ("The population model", ("numpyro", "arviz")),
    "app": ("The app", ("shiny",)),
}


def missing_extra(extra: str) -> str:
    """What to install, or nothing if it is there."""
    name, packages = _EXTRAS[extra]
    missing = " and ".join(package for package in packages if find_spec(package) is None)
    return missing and (
        f"{name} needs {missing}, from the extra spawnest[{extra}]. In SpawnEst's folder, run "
        f"`make install`, or `pip install '.[{extra}]'`."
    )


def require(extra: str) -> None:
    if message := missing_extra(extra):
        raise InputError(message)
