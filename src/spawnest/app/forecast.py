"""The Forecast view: the total to expect from a run that is under way, as `spawnest forecast`."""

from htmltools import HTML, Tag
from shiny import render, ui

from spawnest.analysis.forecasting import Forecast, with_usual_size
from spawnest.app.counts import Counts
from spawnest.app.fitting import Estimates
from spawnest.app.forms import fields, text_field
from spawnest.app.outputs import notice, show
from spawnest.data.formatting import chance, fish, interval
from spawnest.data.season import date_of, series_name
from spawnest.errors import InputError
from spawnest.pipeline.statuses import entry_for
from spawnest.plot_style import png
from spawnest.population.totals import chance_above, chance_of_goal
from spawnest.reports.blocks import Paragraph, Picture, interval_name
from spawnest.reports.flags import FlagList
from spawnest.reports.plots.surveys import draw_counts_so_far, draw_surveys


def view() -> Tag:
    """Return the layout of this view."""
    return ui.div(
        ui.p(
            "This is the total to expect in the stream's latest season, from its counts so far and "
            "from the timing and size of the other seasons. Set the goal in the Status view."
        ),
        fields(text_field("forecast", "as_of", "Leave out the surveys after", "2021-10-25")),
        ui.output_ui("forecast", role="status"),
    )


def serve(counts: Counts, estimates: Estimates) -> None:
    """Define this view's output for one browser tab."""

    @render.ui
    def forecast() -> HTML:
        if not (analysis := estimates.ready()):
            return estimates.why_not_ready()
        if isinstance(wanted := estimates.forecast_fit(), InputError):
            return notice([str(wanted)])
        if isinstance(wanted, Forecast):
            season, last_day, result, log_fish = wanted
            figure = draw_surveys(season, 5.6, others=analysis.every_season)
        elif (fit := estimates.fits().get(wanted.key)) is None:
            return show(Paragraph("The fit has not finished."))
        else:
            season = [one for one in wanted.seasons if one.key[:3] == counts.key()[:3]][-1]
            pooled = next(one for one in fit.output.results if one.key == season.key)
            result, log_fish = with_usual_size(season, pooled, fit.output.log_fish)
            last_day, figure = season.days[-1], draw_counts_so_far(season, 5.6)
        key = season.key
        goal, top = entry.ends if (entry := entry_for(analysis.goals, *key[:2])) else (None, None)
        total = "there is no forecast"
        if result.estimate is not None:
            total = f"expect {fish(result.estimate)} fish in all"
            total += f" ({interval_name(result.level)} {interval(result)})" * bool(interval(result))
        sentences = [f"The last survey was on {date_of(last_day, key.season)}."]
        if (arrived := result.diagnostics.get("arrived_share")) is not None:
            sentences.append(f"By then, {chance(arrived)} of the run had arrived.")
        if (reaching := chance_of_goal(log_fish, goal)) is not None:
            sentences.append(f"The chance of the goal of {fish(goal)} fish is {chance(reaching)}.")
        if (above := chance_above(log_fish, top)) is not None:
            sentences.append(f"The chance of more than {fish(top)} fish is {chance(above)}.")
        return show(
            Paragraph(" ".join(sentences), f"{series_name(key[:3])}, {key.season}: {total}."),
            FlagList(result.flags),
            Picture(png(figure), "The counts so far"),
        )
