"""Save the settings and versions of this run."""

from typing import TYPE_CHECKING

import yaml

from spawnest.pipeline.job_log import logged
from spawnest.tables import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    record = {name: snakemake.params[name] for name in ("settings", "versions")}
    text = yaml.safe_dump(record, sort_keys=False, allow_unicode=True)
    write_text(snakemake.output[0], text)
