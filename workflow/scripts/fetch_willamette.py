"""List the Willamette's files, fetching any that are missing."""

from typing import TYPE_CHECKING

from spawnest.extras import require
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.published import published_file
from spawnest.studies.willamette.study import FILES
from spawnest.tables import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require("population")
    names = (published_file(name).name for name in FILES.values())
    lines = [*names, f"Hash of their contents: {snakemake.params.contents}"]
    write_text(snakemake.output[0], "".join(f"{line}\n" for line in lines))
