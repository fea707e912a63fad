"""The methods paragraph for one analysis, and how to cite it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.metadata import version

from spawnest.data.record import Entry, RecordRow
from spawnest.data.stated import Stated
from spawnest.evidence import KINDS
from spawnest.evidence.carcasses import HATCHERY_SHARE
from spawnest.evidence.catalogue import COMBINED, METHODS, STATED
from spawnest.evidence.display import display_of, displays_in, own_counts, span, stated_line
from spawnest.evidence.known import KNOWN
from spawnest.evidence.rules import kinds_in
from spawnest.evidence.samples.values import is_from_sample
from spawnest.messages import counted, listing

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
    "Fisheries and Aquatic Sciences 65: 17-26. doi:10.1139/f07-142"
)
_MURDOCH = (
    "Murdoch, A. R., C. J. Herring, C. H. Frady, K. See and C. E. Jordan. 2018. Estimating "
    "observer error and steelhead redd abundance using a modified Gaussian area-under-the-curve "
    "framework. Canadian Journal of Fisheries and Aquatic Sciences 75: 2149-2158. "
    "doi:10.1139/cjfas-2017-0335"
)
_SOURCES = {
    "Simonis and Caldwell": _SIMONIS,
    "Holt": _HOLT,
    "Szerlong and Rundio": _SZERLONG,
    "Murdoch and others": _MURDOCH,
}
_BASES = {
    KNOWN: "a direct measurement, such as a weir count",
    COMBINED: "a joint model in which each kind of count is an index of the escapement",
}
_MOST_NAMED = 6


def _surveys(rows: Sequence[RecordRow]) -> str:
    species = sorted({row.species for row in rows} - {""})
    streams = sorted({row.stream for row in rows} - {""})
    where = f" in {listing(streams, _MOST_NAMED)}" if streams else ""
    years = span((row.season for row in rows), "d")
    return (
        f"We estimated the escapement of {listing(species, _MOST_NAMED) or 'salmon'}{where} for "
        f"{years}, from {counted(sum(row.surveys for row in rows), 'count')}. A season is one run "
        "of one species in one stream."
    )


def _in_words(basis: str) -> str:
    about = METHODS[basis].about if basis in METHODS else _BASES.get(basis)
    return about or f"the method {basis}"


def _bases(entries: Sequence[Entry]) -> Iterator[str]:
    """Yield a sentence for each method that gave a number."""
    for basis, number in Counter(e.row.basis for e in entries if e.row.basis).most_common():
        which = "every season" if number == len(entries) else counted(number, "season")
        yield f"In {which}, the estimate comes from {_in_words(basis)}."
    combined = (entry.season for entry in entries if entry.row.basis == COMBINED)
    for kind in dict.fromkeys(kind for season in combined for kind in kinds_in(season)):
        yield f"For the {kind.label}, the preferred method is {_in_words(kind.defaults[-1])}."


def _of_each_kind(entries: Sequence[Entry]) -> Iterator[str]:
    for kind in KINDS:
        if own := [entry for entry in entries if displays_in(entry.season, [kind])]:
            yield from display_of(kind).methods(own)
    shares = (Stated(e.row.hatchery_share, e.row.hatchery_share_sd, None) for e in entries)
    yield stated_line(HATCHERY_SHARE, list(shares))
    if sampled := [one.season for one in entries if one.season.sample]:
        taken = [x for x in STATED if any(is_from_sample(season, x) for season in sampled)]
        yield (
            f"Samples of {sum(sum(one.sample.values()) for one in sampled):,.0f} fish divided the "
            "escapement by sex, age and origin, as far as each was known."
        )
        if taken:
            yield f"They also gave the {listing([x.replace('_', ' ') for x in taken])}."


def _without_estimates(rows: Sequence[RecordRow]) -> Iterator[str]:
    """Yield sentences about the numbers that are no escapement, and about the usual method."""
    if any("index_only" in row.flags for row in rows):
        yield "A number that is marked as an index is not an escapement."
    blank = Counter(listing([k.label for k in own_counts(row)]) for row in rows if not row.basis)
    for own, number in blank.items():
        seasons = counted(number, "season")
        yield (
            f"For {seasons}, only the {own} are estimated."
            if own
            else f"There is no estimate for {seasons}."
        )
    for usual in dict.fromkeys(r.usual_method for r in rows if r.usual_estimate is not None):
        if any(row.basis != usual for row in rows):
            yield f"For comparison, we also give {_in_words(usual)}."


def methods_paragraph(entries: Sequence[Entry]) -> str:
    """Return the paragraph that says how these entries were estimated."""
    rows = [entry.row for entry in entries]
    sentences = [_surveys(rows), *_bases(entries), *filter(None, _of_each_kind(entries))]
    sentences += _without_estimates(rows)
    if decided := sum(bool(row.decisions) for row in rows):
        seasons = counted(decided, "season")
        sentences.append(f"An analyst's decisions about {seasons} are given with their reasons.")
    software = ", or ".join(dict.fromkeys(entry.made_with for entry in entries))
    software = software.replace(" effort", " computing effort")
    return " ".join([*sentences, f"The calculations used {software}."])


def citations(paragraph: str) -> list[str]:
    """Return the reference for SpawnEst, followed by those that a methods paragraph cites."""
    own = (
        "SpawnEst contributors. SpawnEst: salmon escapement, with an interval, from a few counts "
        f"of fish. Version {version('spawnest')}. Computer software."
    )
    return [own, *(text for authors, text in _SOURCES.items() if authors in paragraph)]
