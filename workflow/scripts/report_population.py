"""Write one population's tables and page."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.population_entries import SKAGIT, SKAGIT_CREDIT
from spawnest.pipeline.store import populations as stored
from spawnest.reports.assembler import write_page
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
    title, credit = (entry["name"], "") if entry else (SKAGIT, SKAGIT_CREDIT)
    page = PopulationReport(returns, fit, level).page(title, base, notes, credit)
    write_page(Path(made.page), page)
