"""What a run's numbers depend on, beyond its settings."""

import platform
from importlib.metadata import version

_PACKAGES = ("spawnest", "numba", "llvmlite", "numpy", "scipy", "matplotlib", "snakemake")


def package_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
