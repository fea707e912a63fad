"""The look that every figure shares."""

import io
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from spawnest.arrays import FloatArray
from spawnest.tables import whole_file

GREY = "#666666"


def new_figure(width: float, height: float) -> Figure:
    mpl.rcParams.update(
        {
            "font.size": 9.5,
            "axes.titlesize": 10.5,
            "axes.titleweight": "bold",
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "legend.frameon": False,
            "legend.fontsize": 8.5,
            # Dollar signs in a stream's name are not mathematics.
            "text.parse_math": False,
        }
    )
    return Figure(figsize=(width, height), dpi=110, layout="constrained")


def as_dates(days: FloatArray, year: int) -> FloatArray:
    """Days of `year` as matplotlib's date numbers."""
    return np.asarray(dates.date2num(date(year, 1, 1)) + days - 1)


def label_dates(axes: Axes) -> None:
    axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=7))
    axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))


def label_seasons(axes: Axes, years: Sequence[int], most: int = 20) -> None:
    axes.set(xlabel="Season", xlim=(min(years) - 0.8, max(years) + 0.8))
    places = ticker.MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    axes.xaxis.set_major_locator(places)
    axes.ticklabel_format(axis="x", useOffset=False)


def label_fish(axis: Axis) -> None:
    """Plain numbers with thousands separators, on a linear or a logarithmic axis."""
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        if high < 8 * low:
            axis.set_major_locator(ticker.MaxNLocator(4))
        else:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", metadata={"Software": None})
    return picture.getvalue()


def save(figure: Figure, path: Path | str) -> None:
    with whole_file(path) as partial:
        partial.write_bytes(png(figure))
