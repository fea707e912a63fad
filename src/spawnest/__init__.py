"""Estimate salmon escapement, with an interval, from a few counts of fish.

The names in `__all__` are the public interface. Every module under this package is internal.
Each function is imported when it is first used, so `import spawnest` is quick.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from spawnest.errors import InputError, InputWarning
from spawnest.short_process import tune_process

# Snakemake gives this name to the script of a job.
if hasattr(sys.modules.get("__main__"), "snakemake"):
    tune_process()

if TYPE_CHECKING:
    from spawnest.api.checking import check
    from spawnest.api.estimating import estimate
    from spawnest.api.fitting import fit
    from spawnest.api.forecasting import forecast
    from spawnest.api.indexing import index
    from spawnest.api.likelihoods import likelihood
    from spawnest.api.run_timing import timing
    from spawnest.api.sampling import samples
    from spawnest.api.simulating import simulate
    from spawnest.api.survey_power import power
    from spawnest.api.workflow import snakefile
    from spawnest.api.yearly import goal, status, trend

    __version__: str

__all__ = [
    "InputError",
    "InputWarning",
    "__version__",
    "check",
    "estimate",
    "fit",
    "forecast",
    "goal",
    "index",
    "likelihood",
    "power",
    "samples",
    "simulate",
    "snakefile",
    "status",
    "timing",
    "trend",
]

_MODULES = {
    "check": "checking",
    "estimate": "estimating",
    "fit": "fitting",
    "forecast": "forecasting",
    "index": "indexing",
    "likelihood": "likelihoods",
    "power": "survey_power",
    "samples": "sampling",
    "simulate": "simulating",
    "snakefile": "workflow",
    "timing": "run_timing",
    **dict.fromkeys(("status", "goal", "trend"), "yearly"),
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version("spawnest")
    if name not in _MODULES:
        raise AttributeError(f"module 'spawnest' has no attribute {name!r}")
    return getattr(import_module(f"spawnest.api.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
