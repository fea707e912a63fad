"""Copy the published archive among the results."""

import shutil
from typing import TYPE_CHECKING

from spawnest.project.archive import PUBLISHED_NAME
from spawnest.project.job_log import logged
from spawnest.project.published import published_file
from spawnest.tables import whole_file

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), whole_file(snakemake.output[0]) as partial:
    shutil.copyfile(published_file(PUBLISHED_NAME), partial)
