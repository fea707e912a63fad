"""Seasons as they would be had the surveys stopped early or started late."""

from dataclasses import replace

from spawnest.studies.weir_series import KnownSeason

_WINDOWS = ((0.0, 0.55), (0.0, 0.75), (0.35, 1.0))


def incomplete_versions(known: KnownSeason) -> list[KnownSeason]:
    """Up to three cuts of a season, each of which keeps three surveys or more and some fish.

    A survey's place is the share of all the fish counted that lie before its middle.
    """
    counts = known.season.counts
    places = (counts.cumsum() - counts / 2) / counts.sum()
    cuts = (known.season.keep((first <= places) & (places <= last)) for first, last in _WINDOWS)
    return [
        replace(known, season=cut, published={})
        for cut in cuts
        if cut.days.size >= 3 and cut.counts.any()
    ]
