"""The methods paragraph for one analysis, and how to cite it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.metadata import version

from spawnest.analysis.combined import COMBINED
from spawnest.analysis.recommended import KNOWN
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season_data import SeasonData
from spawnest.messages import listing
from spawnest.reports.answers import sd_kind
from spawnest.reports.redds import redd_values

_SIMONIS = (
    "Simonis, J. L. and L. K. Caldwell. 2017. SpawnEst: a tool for salmon spawner estimation. "
    "DAPPER Stats and Cramer Fish Sciences."
)
_HOLT = (
    "Holt, K. 2006. Evaluation of visual survey programs for monitoring coho salmon escapement in "
    "relation to conservation guidelines. Master's research project 410, Simon Fraser University."
)
_SZERLONG = (
    "Szerlong, R. G. and D. E. Rundio. 2008. A statistical modeling method for estimating "
    "mortality and abundance of spawning salmon from a time series of counts. Canadian Journal of "
    "Fisheries and Aquatic Sciences 65: 17-26."
)
_SOURCES = {"Simonis and Caldwell": _SIMONIS, "Holt": _HOLT, "Szerlong and Rundio": _SZERLONG}
_MODEL = (
    "a state-space model of arrivals, deaths and counting error, in the framework of Simonis and "
    "Caldwell (2017)"
)
_METHODS = {
    KNOWN: "a direct measurement, such as a weir count",
    "pooled": (
        f"{_MODEL}, with the timing and length of the run pooled over the seasons of the species "
        "in a Bayesian hierarchical model"
    ),
    "state-space": f"{_MODEL}, fitted to each season by iterated filtering and profile likelihood",
    "state-space-2017": "the state-space model of Simonis and Caldwell (2017), as published",
    "trapezoid": (
        "the trapezoidal area under the curve of expanded counts, divided by the survey life "
        "(Holt 2006)"
    ),
    "gaussian": "the area under a Gaussian curve of expanded counts, divided by the survey life",
    "hilborn": "a curve of arrivals and deaths that was fitted by maximum likelihood",
    "szerlong": "the mortality model of Szerlong and Rundio (2008)",
    "calibrated-peak": "the peak count, times the ratio of escapement to peak in measured seasons",
    "redd-sum": "the sum of each reach's redds, divided by the observers' net error",
    "redd-gaussian": "the area under a Gaussian curve of each reach's redds, over the net error",
    "redds": (
        "a state-space model of when redds are dug, which allows for the observers' net error and "
        "for redds after the last survey, fitted by iterated filtering and profile likelihood"
    ),
    COMBINED: (
        f"the precision-weighted mean, on the log scale, of {_MODEL} and a model of when redds "
        "are dug"
    ),
    "peak": "the highest expanded count",
    "mean": "the mean expanded count",
    "peak-live-dead": "the highest sum of live and dead fish on one day",
    "peak-cumulative-dead": "the highest live count plus the new carcasses up to that day",
}
_MOST_NAMED = 6


def _counted(number: int, thing: str) -> str:
    return f"one {thing}" if number == 1 else f"{number:,} {thing}s"


def _span(values: Sequence[float], form: str) -> str:
    return " to ".join(dict.fromkeys(format(x, form) for x in (min(values), max(values))))


def _surveys(rows: Sequence[RecordRow]) -> str:
    species = sorted({row.species for row in rows} - {""})
    streams = sorted({row.stream for row in rows} - {""})
    where = f" in {listing(streams, _MOST_NAMED)}" if streams else ""
    years = _span([row.season for row in rows], "d")
    return (
        f"We estimated the escapement of {listing(species, _MOST_NAMED) or 'salmon'}{where} for "
        f"{years}, from {_counted(sum(row.surveys for row in rows), 'count')}. A season is one run "
        "of one species in one stream."
    ) + (
        " Each count of live fish was expanded by dividing it by the detection and by the share of "
        "the spawners that the survey covered."
    ) * any(row.detection for row in rows)


def _assumptions(rows: Sequence[RecordRow]) -> Iterator[str]:
    """Yield a sentence for each species, with its survey life and detection and their sources."""
    for species in dict.fromkeys(row.species for row in rows):
        own, parts = [row for row in rows if row.species == species], []
        for name, form, unit in (("survey_life", "g", " days"), ("detection", ".2f", "")):
            if given := [row for row in own if getattr(row, name)]:
                mean, sd = ([getattr(row, name + end) for row in given] for end in ("", "_sd"))
                # The details of a typical value stand in the season's own section.
                sources = {getattr(row, f"{name}_source").split(" (")[0] for row in given}
                parts.append(
                    f"{name.replace('_', ' ')} was {_span(mean, form)}{unit}, from "
                    f"{' or '.join(sorted(sources))}, with {sd_kind(given, name)} of "
                    f"{_span(sd, '.2g')}"
                )
        if parts:
            yield f"{f'For {species}, the' if species else 'The'} {'. The '.join(parts)}."


def _carcasses(seasons: Sequence[SeasonData]) -> str:
    kinds = {"new carcasses" if one.carcasses_are_new else "all carcasses seen" for one in seasons}
    given = [one.carcass_recovery for one in seasons if one.carcass_recovery is not None]
    recovery = "was estimated, from a wide prior"
    if given:
        recovery = f"was given as {_span(given, '.0%')}" + f", or else {recovery}" * (
            len(given) < len(seasons)
        )
    return (
        f"Counts of {' or '.join(sorted(kinds))} were fitted together with the live counts. The "
        f"share of the dead fish that the surveys find {recovery}."
    )


def _estimates(entries: Sequence[Entry]) -> Iterator[str]:
    rows = [entry.row for entry in entries]
    for basis, number in Counter(row.basis for row in rows if row.basis).most_common():
        which = "every season" if number == len(rows) else _counted(number, "season")
        yield f"In {which}, the estimate comes from {_METHODS.get(basis, basis)}."
    fitted = [entry for entry in entries if entry.row.basis in ("pooled", "state-space", COMBINED)]
    evidence = {
        "the usual date of the peak": any(entry.season.usual_peak is not None for entry in fitted),
        "the seasons with a measured escapement": any(
            "known season" in e.row.rests_on for e in fitted
        ),
    }
    if used := [name for name, holds in evidence.items() if holds]:
        yield f"The model also used {listing(used)}."
    if dead := [entry.season for entry in fitted if entry.season.carcasses is not None]:
        yield _carcasses(dead)
    if doubted := sum("odd_count" in entry.row.flags for entry in fitted):
        yield f"It set aside {_counted(doubted, 'doubtful count')}."
    if fitted:
        yield (
            f"Its {_span([100 * entry.row.level for entry in fitted], 'g')}% intervals include the "
            "error of the counts and the uncertainty of survey life and detection."
        )
    if any(row.basis == "trapezoid" and row.upper for row in rows):
        yield "The trapezoid's intervals include only the uncertainty of survey life and detection."
    if any("index_only" in row.flags for row in rows):
        yield "A number that is marked as an index is not an escapement."
    if any(row.basis == "redds" for row in rows):
        yield "The intervals from redds include the uncertainty of the net error and fish per redd."
    if only_redds := sum(not row.basis and row.redds is not None for row in rows):
        yield f"For {_counted(only_redds, 'season')}, only the redds are estimated."
    if blank := sum(not row.basis and row.redds is None for row in rows):
        yield f"There is no estimate for {_counted(blank, 'season')}."
    for usual in dict.fromkeys(r.usual_method for r in rows if r.usual_estimate is not None):
        if any(row.basis != usual for row in rows):
            yield f"For comparison, we also give {_METHODS.get(usual, usual)}."


def methods_paragraph(entries: Sequence[Entry]) -> str:
    """Return the paragraph that says how these entries were estimated."""
    rows = [entry.row for entry in entries]
    sentences = [_surveys(rows), *_assumptions(rows), *redd_values(entries), *_estimates(entries)]
    if decided := sum(bool(row.decisions) for row in rows):
        seasons = _counted(decided, "season")
        sentences.append(f"An analyst's decisions about {seasons} are given with their reasons.")
    software = ", or ".join(dict.fromkeys(entry.made_with for entry in entries))
    return " ".join([*sentences, f"The calculations used {software}."])


def citations(paragraph: str) -> list[str]:
    """Return the reference for SpawnEst, followed by those that a methods paragraph cites."""
    own = (
        "SpawnEst contributors. SpawnEst: salmon escapement, with an interval, from a few counts "
        f"of fish. Version {version('spawnest')}. Computer software."
    )
    return [own, *(text for authors, text in _SOURCES.items() if authors in paragraph)]
