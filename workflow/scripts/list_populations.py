"""Write the page that lists the project's populations."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.errors import InputError
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.settings import CONFIG_FILE
from spawnest.pipeline.store.populations import read_fit
from spawnest.reports.assembler import write_page
from spawnest.reports.population import populations_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    if not snakemake.params.names:
        raise InputError(
            f"{CONFIG_FILE} lists no `populations`. Add one, or see an example with "
            "`spawnest run skagit`."
        )
    found = zip(snakemake.params.names.items(), snakemake.input.fits, strict=True)
    populations = [(name, folder, read_fit(Path(path))) for (folder, name), path in found]
    page = populations_page(populations, snakemake.params.level)
    write_page(Path(snakemake.output[0]), page)
