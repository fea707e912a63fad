"""Draw and explain each season of a batch."""

from typing import TYPE_CHECKING

from spawnest.estimators.explanation import explain
from spawnest.plots.season import draw_fit
from spawnest.plots.style import save
from spawnest.project.job_log import logged
from spawnest.project.stored_fit import EXPLANATION, FIGURE, StoredFit, run_link, write_explanation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(stored: StoredFit) -> None:
    fit = stored.load()
    save(draw_fit(fit), stored.folder / FIGURE)
    write_explanation(stored.folder / EXPLANATION, explain(fit))


with logged(snakemake.log[0]):
    run_link(snakemake, [FIGURE, EXPLANATION], draw)
