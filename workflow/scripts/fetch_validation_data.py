"""List the published files that validation uses, fetching any that are missing."""

from typing import TYPE_CHECKING

from spawnest.pipeline.job_log import logged
from spawnest.pipeline.published import published_file
from spawnest.studies.validation.real_runs import PASSAGE_ARCHIVE, all_runs
from spawnest.studies.validation.scenarios import PASSAGE_FILES
from spawnest.studies.validation.scoreboard.real_sets import FILES, FOLDER
from spawnest.studies.validation.weir_series import COUNTS_FILE, PINK_FILE
from spawnest.tables import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = (
        COUNTS_FILE,
        PINK_FILE,
        *PASSAGE_FILES,
        PASSAGE_ARCHIVE,
        *(FOLDER + name for name in FILES),
    )
    names = [published_file(name).name for name in files]
    # Reading the archive checks its contents.
    all_runs()
    lines = [*names, f"Hash of their contents: {snakemake.params.contents}"]
    write_text(snakemake.output[0], "".join(f"{line}\n" for line in lines))
