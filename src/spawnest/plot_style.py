"""The style, the axis labels and the file format that all figures share."""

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
from spawnest.tables import write_bytes

GREY = "#666666"
Margins = tuple[float, float, float, float]
"""The space to the left, to the right, below and above the panels, in inches."""


def new_figure(width: float, height: float, margins: Margins | None = None) -> Figure:
    """Return an empty figure in the shared style. The width and height are in inches.

    Without `margins`, the layout is fitted to the labels. That takes as long as the drawing does.
    """
    mpl.rcParams.update(
        {
            "font.size": 9.5,
            "axes.titlesize": 10.5,
            "axes.titleweight": "bold",
            "axes.titlelocation": "left",
            # A fixed height saves matplotlib from measuring every label to place the title.
            "axes.titley": 1.0,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "legend.frameon": False,
            "legend.fontsize": 8.5,
            # Otherwise matplotlib would read text between two dollar signs as a formula.
            "text.parse_math": False,
        }
    )
    if margins is None:
        return Figure(figsize=(width, height), dpi=110, layout="constrained")
    left, right, bottom, top = margins
    figure = Figure(figsize=(width, height), dpi=110)
    figure.subplots_adjust(
        left / width, bottom / height, 1 - right / width, 1 - top / height, 0.26, 0.42
    )
    return figure


def room_for(fish: float) -> float:
    """Return the left margin, in inches, for an axis with a title and numbers up to `fish`."""
    return 0.45 + 0.085 * len(f"{max(2 * fish, 100):,.0f}")


def as_dates(days: FloatArray, year: int) -> FloatArray:
    """Convert days of `year`, where 1 is 1 January, to matplotlib's date numbers."""
    return np.asarray(dates.date2num(date(year, 1, 1)) + days - 1)


def label_dates(axes: Axes) -> None:
    """Label the horizontal axis with days and months."""
    axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=7))
    axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))


def label_seasons(axes: Axes, years: Sequence[int], most: int = 20) -> None:
    """Set the horizontal axis to span `years`, with at most about `most` labels."""
    axes.set(xlabel="Season", xlim=(min(years) - 0.8, max(years) + 0.8))
    places = ticker.MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    axes.xaxis.set_major_locator(places)
    axes.ticklabel_format(axis="x", useOffset=False)


def label_fish(axis: Axis) -> None:
    """Label a linear or logarithmic axis with plain numbers and thousands separators."""
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        if high < 8 * low:
            axis.set_major_locator(ticker.MaxNLocator(4))
        else:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))


def mark_goal(axes: Axes, lower: float, upper: float | None, upright: bool = False) -> None:
    """Draw a goal as a dashed line, or a range as a band. `upright` puts it on the other axis."""
    line, band = (axes.axvline, axes.axvspan) if upright else (axes.axhline, axes.axhspan)
    if upper:
        band(lower, upper, color=GREY, alpha=0.18, linewidth=0, label="Goal")
    else:
        line(lower, color=GREY, linestyle="--", linewidth=1, label="Goal")


def png(figure: Figure, dpi: float | None = None) -> bytes:
    """Return the figure as the bytes of a PNG image. The default resolution suits a screen."""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=dpi or "figure", metadata={"Software": None})
    return picture.getvalue()


def svg(figure: Figure) -> bytes:
    """Return the figure as an SVG image, whose text can be edited. It holds no date."""
    picture = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "spawnest", "svg.fonttype": "none"}):
        figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return picture.getvalue()


def save(figure: Figure, path: Path | str) -> None:
    """Write the figure as a PNG file. The file appears complete or not at all."""
    write_bytes(path, png(figure))
