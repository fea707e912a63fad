"""The report of a large project: an index of every season, and a page for each series."""

from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup

from spawnest.data import formatting
from spawnest.data.flags import FIT_FLAGS
from spawnest.data.season import SeasonKey, series_name
from spawnest.design.own_stream import read_own_powers
from spawnest.estimators.registry import METHODS
from spawnest.pipeline.store.seasons import folder_name, series_file
from spawnest.pipeline.targets import SERIES_PAGES
from spawnest.reports.escapement import explained_flags, flags_of
from spawnest.reports.markup import asset, bullets, join, table, tag, write_page
from spawnest.reports.power import own_powers
from spawnest.reports.stored import StoredReport


def write_site(page: Path, title: str) -> None:
    report = StoredReport(page.parent)
    powers = [] if report.brief else read_own_powers(page.parent / "power.json")
    for keys in report.series:
        write_page(
            page.parent / _address(keys[0]),
            series_name(keys[0][:3]),
            tag("p", tag("a", "All streams", href=f"../{page.name}")),
            report.series_summary(keys),
            report.seasons(keys),
            "" if report.brief else own_powers([p for p in powers if p.series == keys[0][:3]]),
        )
    links = (tag("a", series_name(keys[0][:3]), href=_address(keys[0])) for keys in report.series)
    streams = tag("details", tag("summary", f"All {len(report.series):,} series"), bullets(links))
    write_page(
        page,
        title,
        _warnings(report),
        streams,
        _index(report),
        report.across_streams(),
        report.provenance(),
    )


def _address(key: SeasonKey) -> str:
    return f"{SERIES_PAGES}/{series_file(key)}.html"


def _warnings(report: StoredReport) -> str:
    found = report.warnings()
    return found and tag("details", tag("summary", "Warnings from reading the surveys"), found)


def _row(report: StoredReport, key: SeasonKey, flags: Sequence[str]) -> list[str]:
    results = [report.by_season[key][name] for name in report.headline]
    first, last = results[0].estimate, results[-1].estimate
    return [
        tag("a", series_name(key[:3]), href=f"{_address(key)}#{folder_name(key)}"),
        str(key.season),
        str(results[0].surveys),
        *(formatting.fish(result.estimate) for result in results),
        formatting.interval(results[-1]),
        f"{last / first:.2f}" if first and last and len(results) > 1 else "",
        tag("span", " ".join(flags), class_="quiet"),
    ]


def _index(report: StoredReport) -> Markup:
    flags = {
        key: flags_of(results[name] for name in report.headline)
        for key, results in report.by_season.items()
    }
    used = flags_of(by[name] for by in report.by_season.values() for name in report.headline)
    shared = [flag for flag in used if all(flag in found for found in flags.values())]
    others = [flag for flag in used if flag not in shared]
    worst_first = sorted(flags, key=lambda k: (-len(FIT_FLAGS & {*flags[k]}), -len(flags[k])))
    rows = (_row(report, key, [f for f in flags[key] if f not in shared]) for key in worst_first)
    labels = [METHODS[name].label for name in report.headline]
    headers = ["Series", "Season", "Surveys", *labels, report.interval, "Ratio", "Flags"]
    blank = sum(by[report.headline[-1]].estimate is None for by in report.by_season.values())
    lead = (
        f"{len(flags):,} seasons. Those with a doubtful fit come first, then those with the most "
        "flags. Click a heading to sort by it."
    )
    if blank:
        lead += f" {blank:,} have no {labels[-1].lower()} estimate, and their flags say why."
    search = Markup('<input type="search" aria-label="Search" placeholder="Stream, year or flag">')
    return join(
        [
            tag("p", lead),
            join([tag("p", "In every season:"), explained_flags(shared)]) if shared else "",
            tag("details", tag("summary", "What the other flags mean"), explained_flags(others)),
            tag("p", search, " ", tag("span", id="found", class_="quiet", role="status")),
            tag("div", table(headers, rows, range(1, len(headers) - 1)), id="seasons"),
            tag("p", tag("button", "Show more", id="more")),
            tag("script", asset("index.js")),
        ]
    )
