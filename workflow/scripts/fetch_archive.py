"""Copy the published archive into the folder of results."""

import shutil
from typing import TYPE_CHECKING

from spawnest.pipeline.archive import PUBLISHED_NAME
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.published import published_file
from spawnest.tables import whole_file

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), whole_file(snakemake.output[0]) as partial:
    shutil.copyfile(published_file(PUBLISHED_NAME), partial)
