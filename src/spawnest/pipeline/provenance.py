"""The versions of the software, which are saved beside the results."""

import platform
from importlib.metadata import version

_PACKAGES = ("spawnest", "numba", "llvmlite", "numpy", "scipy", "matplotlib", "snakemake")


def package_versions() -> dict[str, str]:
    """Return the versions of Python, SpawnEst and its main libraries."""
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
