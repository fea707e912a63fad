"""Gather the Willamette's fits into tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.populations import read_fit, write_models, write_parameters
from spawnest.studies.willamette.study import LEVEL, MODELS, PUBLISHED_TABLE, SUFFIXES, metrics

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    fits = {Path(path).stem: read_fit(Path(path)) for path in snakemake.input}
    families = [{name + end: fits[name + end] for name in MODELS} for end in SUFFIXES.values()]
    write_parameters(Path(snakemake.output.parameters), families[0] | families[1], LEVEL)
    about = {
        name + end: one._asdict() for name, one in metrics().items() for end in SUFFIXES.values()
    }
    more = {name: about.get(name, {}) for name in fits}
    for name, (_, looic, _) in PUBLISHED_TABLE.items():
        more[name] = more[name] | {"published_looic": looic}
    write_models(Path(snakemake.output.models), families, more)
