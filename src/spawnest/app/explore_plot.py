"""The figure that compares runs simulated from the default model with a season's real counts."""

from matplotlib import ticker
from matplotlib.figure import Figure

from spawnest.app.explore_runs import Explored
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import GREY, as_dates, label_dates, label_fish, new_figure


def draw_explored(found: Explored, season: SeasonData) -> Figure:
    """Draw the simulated runs and counts, the arrival rate and the mortality curve."""
    figure, colour = new_figure(9.5, 4.4), METHODS["state-space"].colour
    runs, arrivals, deaths = figure.subplot_mosaic("aab\naac").values()
    first, year = found.runs[0], season.key.season
    dates, surveyed = as_dates(first.days, year), as_dates(season.days, year)
    for place, (run, counts) in enumerate(zip(found.runs, found.counts, strict=True)):
        labels = ("", "") if place else ("Simulated fish in sight", "Simulated counts")
        runs.plot(dates, found.detection * run.present, color=colour, alpha=0.3, label=labels[0])
        runs.plot(surveyed, counts, "_", color=colour, label=labels[1])
    runs.plot(surveyed, season.counts, "o", color="black", markersize=5, label="Real counts")
    busy = [*dates[first.present >= 0.005 * first.present.max()], *surveyed]
    runs.set(title="Simulated runs", ylabel="Fish", xlim=(min(busy) - 8, max(busy) + 8))
    figure.legend(*runs.get_legend_handles_labels(), loc="outside lower left", ncols=3)

    arrivals.fill_between(
        dates, first.arrivals, color=GREY, alpha=0.3, linewidth=0, label="One run"
    )
    arrivals.plot(dates, found.mean_arrivals, color=colour, label="Mean")
    arrivals.set(title="Arrival rate", ylabel="Fish a day", xlim=runs.get_xlim())
    arrivals.legend(loc="upper right")
    for axes in (runs, arrivals):
        axes.set_ylim(0, None)
        label_dates(axes)
        label_fish(axes.yaxis)
    arrivals.set_xticks(arrivals.get_xticks()[::2])

    deaths.plot(found.stays, found.mortality, color=colour)
    deaths.set(title="Mortality", xlabel="Days in the stream", ylabel="Dying a day", ylim=(0, None))
    deaths.yaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
    deaths.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    return figure
