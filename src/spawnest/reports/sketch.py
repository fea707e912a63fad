"""A season's counts as a small drawing, which costs a thousandth of a fitted figure."""

from datetime import date, timedelta

from markupsafe import Markup

from spawnest.data.season_data import SeasonData
from spawnest.reports.markup import tag

_LEFT, _WIDTH, _TOP, _HEIGHT = 70, 380, 10, 80


def sketch(season: SeasonData) -> Markup:
    days, counts = season.days, season.counts
    xs = _LEFT + _WIDTH * (days - days[0]) / max(days[-1] - days[0], 1)
    ys = _TOP + _HEIGHT * (1 - counts / max(counts.max(), 1))
    dates = [str(date(season.key.season, 1, 1) + timedelta(day - 1)) for day in days]
    bottom = _TOP + _HEIGHT

    def text(words: str, x: float, y: float, anchor: str) -> Markup:
        return tag("text", words, x=f"{x:.0f}", y=f"{y:.0f}", style=f"text-anchor:{anchor}")

    line = " ".join(f"{x:.0f},{y:.0f}" for x, y in zip(xs, ys, strict=True))
    return tag(
        "svg",
        tag("title", "Live fish counted"),
        tag("path", d=f"M{_LEFT} {_TOP}V{bottom}h{_WIDTH}", fill="none", stroke="#bbb"),
        tag("polyline", points=line, fill="none", stroke="#666"),
        *(
            tag("circle", tag("title", f"{day}: {n:,.0f}"), cx=f"{x:.0f}", cy=f"{y:.0f}", r="3")
            for day, n, x, y in zip(dates, counts, xs, ys, strict=True)
        ),
        text(f"{max(counts.max(), 1):,.0f}", _LEFT - 8, _TOP + 4, "end"),
        text("0", _LEFT - 8, bottom + 4, "end"),
        *(text(dates[end], xs[end], bottom + 18, "middle") for end in {0, int(days.argmax())}),
        role="img",
        width=str(_LEFT + _WIDTH + 40),
        viewBox=f"0 0 {_LEFT + _WIDTH + 40} {bottom + 24}",
    )
