"""Write one population's tables and page."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.population_entries import EXAMPLES, Example
from spawnest.pipeline.statuses import criteria_of, write_population_statuses
from spawnest.pipeline.stock_settings import Goal, StatusRule
from spawnest.pipeline.store import populations as stored
from spawnest.population.management import population_statuses
from spawnest.population.returns import Errors
from spawnest.reports.assembler import write_page
from spawnest.reports.management import management_views
from spawnest.reports.population import PopulationReport

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, made, level = snakemake.input, snakemake.output, snakemake.params.level
    returns = stored.read_returns(Path(given.data))
    fit, base = stored.read_fit(Path(given.fit)), stored.read_fit(Path(given.base))
    fits = {stored.BASE: base} | ({} if returns.covariate is None else {"covariate": fit})
    stored.write_parameters(Path(made.parameters), fits, level)
    stored.write_years(Path(made.years), returns, fit, level)
    stored.write_models(Path(made.models), [fits])
    notes = Path(given.warnings).read_text(encoding="utf-8").splitlines()
    entry = snakemake.params.entry
    goal, rule = map(snakemake.params.management.get, ("goal", "status"))
    about = Example(entry["name"], "") if entry else EXAMPLES[snakemake.wildcards.population]
    errors: Errors = entry["errors"] if entry else "ar1"
    statuses = population_statuses(returns, fit, errors, criteria_of(rule and StatusRule(**rule)))
    write_population_statuses(Path(made.statuses), Path(made.status), about.name, statuses)
    stored.write_reference_points(Path(made.points), Path(made.profile), fit, errors, level)
    advice = management_views(
        fit, errors, level, Goal(**goal).ends if goal else about.goal, statuses
    )
    page = PopulationReport(returns, fit, level).page(about.name, base, notes, about.credit, advice)
    write_page(Path(made.page), page)
