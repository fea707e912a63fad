"""Figure 1 and Table 4 of Holt (2006) for the example's seasons, in place of its own series."""

import math
from collections import Counter

import numpy as np

from spawnest.design.run_timing import HOLT_LIFE, MIXTURES, can_be_timed, rank_timings
from spawnest.models.curves import mixture_run
from spawnest.plot_style import png
from spawnest.reports.blocks import Paragraph, Picture, Table
from spawnest.studies.example_seasons import LABEL, draw_curves, example_seasons
from spawnest.studies.holt.published import TABLE_4

_MODEL = "mixture-0.3"


class ExampleTimings:
    """The five run-timing models, fitted to each of the example's seasons."""

    def __init__(self) -> None:
        self.seasons = [season for season in example_seasons() if can_be_timed(season)]
        self.ranked = [rank_timings(season) for season in self.seasons]

    def figure_1(self) -> Picture:
        """Return each season's counts, with the curve that the thesis uses in its simulations."""
        curves = []
        for season, timings in zip(self.seasons, self.ranked, strict=True):
            fit = next(timing for timing in timings if timing.model == _MODEL)
            shape = np.array(list(fit.parameters.values())), HOLT_LIFE, MIXTURES[_MODEL]
            days = np.linspace(season.days[0], season.days[-1], 200)
            seen = season.seen_share * mixture_run(season.days, *shape)
            fish = fit.expected.sum() / seen.sum() * mixture_run(days, *shape)
            curves.append({"Two pulses, with 30% of the fish in the first": (days, fish)})
        caption = (
            f"Figure 1 and Figure A-1, {LABEL}. Survey life is {HOLT_LIFE} days, as in the thesis. "
            "The example has no record of rain."
        )
        return Picture(png(draw_curves(self.seasons, curves)), "Counts and fitted runs", caption)

    def table_4(self) -> tuple[Paragraph, Table]:
        """Return the number of seasons in which each model has the lowest AICc."""
        wins = Counter(
            own[0].model for own in self.ranked if all(math.isfinite(one.aicc) for one in own)
        )
        said = (
            f"Table 4, {LABEL}. It counts the {wins.total()} seasons that have enough "
            "surveys for the AICc of all five models. We fit the height of each curve, where the "
            "thesis sets it to the sum of the counts. "
            "The two columns are from different fish and need not agree."
        )
        rows = [[model, str(series), str(wins[model])] for model, series in TABLE_4.items()]
        headers = ["Best model", "The thesis's coho series", "The example's seasons"]
        return Paragraph(said), Table(headers, rows, (1, 2))
