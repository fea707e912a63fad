"""The example's seasons, which stand in for the counts that a paper did not publish."""

import math
from collections.abc import Mapping, Sequence

from matplotlib import dates
from matplotlib.figure import Figure

from spawnest.api.options import read_options
from spawnest.api.sources import Surveys, read_seasons
from spawnest.arrays import FloatArray
from spawnest.data.season_data import SeasonData
from spawnest.pipeline.layout import pipeline_root
from spawnest.plot_style import as_dates, label_fish, new_figure

LABEL = "for the example's seasons (Clemens Creek sockeye), not for the published data"
Curves = Mapping[str, tuple[FloatArray, FloatArray]]
"""The days and the fish present of each fitted curve, by its label."""
_COLUMNS = 4
_LINES = (("#0072B2", "-"), ("#E69F00", ":"))


def example_seasons() -> list[SeasonData]:
    """Return the seasons of the example that comes with SpawnEst, not those of the project."""
    path = pipeline_root() / "resources/example/clemens_creek_sockeye.csv"
    return read_seasons(Surveys(path, read_options()))


def draw_curves(seasons: Sequence[SeasonData], curves: Sequence[Curves]) -> Figure:
    """Draw a panel for each season, with its counts and its fitted curves."""
    rows = math.ceil(len(seasons) / _COLUMNS)
    figure = new_figure(9.5, 1.6 * rows + 0.7)
    for place, (season, fitted) in enumerate(zip(seasons, curves, strict=True), 1):
        axes, year = figure.add_subplot(rows, _COLUMNS, place), season.key.season
        for (label, (days, fish)), (colour, line) in zip(fitted.items(), _LINES, strict=False):
            axes.plot(as_dates(days, year), fish, line, color=colour, lw=2, label=label)
        counted = as_dates(season.days, year), season.expanded
        axes.plot(*counted, "ko", ms=3, label="Count, corrected for detection and coverage")
        axes.set(title=str(year), ylim=(0, None))
        axes.xaxis.set_major_locator(dates.MonthLocator())
        axes.xaxis.set_major_formatter(dates.DateFormatter("1 %b"))
        axes.tick_params(labelsize=8)
        label_fish(axes.yaxis)
    figure.suptitle("The example's seasons: Clemens Creek sockeye")
    figure.supylabel("Fish present")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
