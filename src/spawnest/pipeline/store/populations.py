"""Write and read a population's data and fits, and write the tables that are made from them."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from spawnest.arrays import FloatArray
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.population.comparison import gain_of, ranks_of
from spawnest.population.fit import Checks, Fit, limits
from spawnest.population.management import YIELDS, all_points, curve_of, yield_profile
from spawnest.population.returns import Errors, Returns
from spawnest.tables import Cell, write_csv

BASE = "base"
"""The name of the model with no covariate."""
_MODEL_COLUMNS = (
    *("model", "rank", "held_out_gain", "held_out_se", "looic", "looic_se", "p_loo", "points"),
    *("high_pareto_k", "max_pareto_k", "rhat", "ess", "diverged", "flags"),
)
_CHECKS = TypeAdapter(Checks)
_SERIES = "series_"


def write_returns(path: Path, returns: Returns) -> None:
    write_arrays(path, {name: part for name, part in asdict(returns).items() if part is not None})


def read_returns(path: Path) -> Returns:
    parts: dict[str, Any] = read_arrays(path)
    parts.update((name, int(parts[name])) for name in ("first_year", "youngest", "step"))
    return Returns(**parts)


def write_fit(path: Path, fit: Fit) -> None:
    """Write a fit's draws, in single precision, and its checks to one .npz file."""
    draws = fit.parameters | {_SERIES + name: part for name, part in fit.series.items()}
    arrays: dict[str, Any] = {name: part.astype(np.float32) for name, part in draws.items()}
    write_arrays(path, arrays | {"checks": np.array(json.dumps(asdict(fit.checks)))})


def read_fit(path: Path) -> Fit:
    arrays = read_arrays(path)
    checks = _CHECKS.validate_python(json.loads(str(arrays.pop("checks"))))
    draws = {name: part.astype(float) for name, part in arrays.items()}
    names = [name for name in draws if name.startswith(_SERIES)]
    series = {name.removeprefix(_SERIES): draws.pop(name) for name in names}
    return Fit(draws, series, checks)


def write_parameters(path: Path, fits: Mapping[str, Fit], level: float) -> None:
    """Write each parameter's posterior median, interval and convergence checks."""
    rows = (
        [model, name, *limits(draws, level).tolist(), *fit.checks.mixing[name]]
        for model, fit in fits.items()
        for name, draws in fit.parameters.items()
    )
    write_csv(path, ("model", "parameter", "median", "lower", "upper", "rhat", "ess"), rows)


def _compared(family: Mapping[str, Fit]) -> Iterator[list[Cell]]:
    models = {name: fit.checks for name, fit in family.items()}
    ranks, base = ranks_of(models), next(iter(models.values()))
    for name, checks in models.items():
        gain, loo = gain_of(checks, base), checks.loo
        yield [
            *(name, ranks.get(name), gain.gain if gain else None, gain.se if gain else None),
            *(loo.looic, loo.se, loo.effective_parameters),
            *(len(loo.pareto_k), loo.unreliable, max(loo.pareto_k)),
            *(checks.rhat, checks.ess, checks.diverged, ";".join(checks.flags)),
        ]


def write_models(
    path: Path,
    families: Iterable[Mapping[str, Fit]],
    more: Mapping[str, Mapping[str, Cell]] | None = None,
) -> None:
    """Write the table that compares models.

    In each family, the other models are compared with the first. `more` holds further columns.
    """
    more = more or {}
    added = list(dict.fromkeys(column for cells in more.values() for column in cells))
    rows = (row for family in families for row in _compared(family))
    whole = ([*row, *map(more.get(str(row[0]), {}).get, added)] for row in rows)
    write_csv(path, (*_MODEL_COLUMNS, *added), whole)


def write_years(path: Path, returns: Returns, fit: Fit, level: float) -> None:
    """Write the posterior median and interval of each yearly quantity, such as the spawners.

    Recruits are listed under their brood year, which is the year in which their parents spawned.
    """
    series = fit.series | {"recruits_per_spawner": fit.recruits_per_spawner()}

    def rows(name: str, draws: FloatArray) -> Iterator[list[Cell]]:
        years = returns.years_ahead if name == "forecast" else returns.years
        for year, points in zip(years.tolist(), limits(draws, level, 0).T.tolist(), strict=False):
            yield [name, year, *points, level, ";".join(fit.checks.flags)]

    columns = ("quantity", "year", "median", "lower", "upper", "level", "flags")
    write_csv(path, columns, (row for item in series.items() for row in rows(*item)))


def write_reference_points(
    points: Path, profile: Path, fit: Fit, errors: Errors, level: float
) -> None:
    """Write the table of the reference points, and that of the yield profiles."""
    rows = ([name, *limits(x, level).tolist()] for name, x in all_points(fit, errors).items())
    write_csv(points, ("quantity", "median", "lower", "upper"), rows)
    columns = ("escapement", *(f"p_yield_{share * 100:.0f}" for share in YIELDS))
    write_csv(profile, columns, np.vstack(yield_profile(*curve_of(fit, errors))).T.tolist())
