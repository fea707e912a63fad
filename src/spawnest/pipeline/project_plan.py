"""Plan a project's analysis from its settings."""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from pathlib import Path

from spawnest.analysis.planning import Plan, plan
from spawnest.analysis.requests import Request, where_they_apply, with_other_kinds
from spawnest.analysis.tasks import Task
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.settings import CovariateFile, Settings
from spawnest.pipeline.store.tasks import Arranged, arrange
from spawnest.pooling.covariates import Covariate
from spawnest.reading.annual.covariates import read_dated_values

PLANNED_SETTINGS = (
    *("methods", "covariates", "level", "seed", "effort", "expansion"),
    *("hilborn_arrivals", "hilborn_errors", "szerlong_likelihood"),
)
"""The settings that a plan reads, besides those that have gone into the seasons and their notes."""


def _covariate(entry: CovariateFile) -> Covariate:
    values = read_dated_values(Path(entry.file), entry.column, entry.read_options(), entry.log)
    name = f"log {entry.column}" if entry.log else entry.column
    return Covariate(name, entry.affects, values, entry.log, entry.longest_gap)


def plan_project(
    seasons: Collection[SeasonData], notes: Mapping[SeasonKey, SeasonNotes], settings: Settings
) -> Plan:
    """Return the plan of the project's table and record."""
    names = {one.name for one in fields(FitOptions)}
    covariates = {
        species: [_covariate(one) for one in settings.covariates if matches(one.species, species)]
        for species in {season.key.species for season in seasons}
    }
    options = FitOptions(**settings.model_dump(include=names))
    return plan(seasons, Request(with_other_kinds(*settings.methods), options, notes, covariates))


def _pools_for_trends(planned: Plan) -> list[Task]:
    """Return the pool of every species. Totals and trends need them, whatever the methods are."""
    request = replace(planned.request, rows=where_they_apply("pooled"), notes=None)
    return plan(planned.seasons.values(), request).tasks


def arrange_project(
    folder: Path,
    seasons: Collection[SeasonData],
    notes: Mapping[SeasonKey, SeasonNotes],
    settings: Settings,
) -> Arranged:
    """Return the project's jobs, for a folder of results."""
    planned = plan_project(seasons, notes, settings)
    return arrange(folder, planned, _pools_for_trends(planned))
