"""Draw the fit of each season in a batch, and store the explanation of its estimate."""

from typing import TYPE_CHECKING

from spawnest.evidence.live.explanation import explain
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.store.fits import (
    EXPLANATION,
    FIGURE,
    StoredFit,
    run_fit_stage,
    write_explanation,
)
from spawnest.plot_style import save
from spawnest.reports.plots.season import draw_fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(stored: StoredFit) -> None:
    fit = stored.load()
    save(draw_fit(fit), stored.folder / FIGURE)
    write_explanation(stored.folder / EXPLANATION, explain(fit))


with logged(snakemake.log[0]):
    run_fit_stage(snakemake, [FIGURE, EXPLANATION], draw)
