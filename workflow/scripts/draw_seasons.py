"""Draw the fit of each season in a batch, and store the explanation of its estimate."""

from pathlib import Path
from typing import TYPE_CHECKING

from spawnest.analysis.tasks import Task
from spawnest.evidence.live.explanation import explain
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.running import for_each_fit
from spawnest.pipeline.store.file_names import EXPLANATION, FIGURE
from spawnest.pipeline.store.fits import read_fit, write_explanation
from spawnest.plot_style import save
from spawnest.reports.plots.season import draw_fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(folder: Path, task: Task) -> None:
    fit = read_fit(folder, task)
    save(draw_fit(fit), folder / FIGURE)
    write_explanation(folder / EXPLANATION, explain(fit))


with logged(snakemake.log[0]):
    for_each_fit(snakemake, [FIGURE, EXPLANATION], draw)
