"""Seasons as they would be had the surveys stopped early or started late."""

from dataclasses import replace

from spawnest.studies.validation.weir_series import KnownSeason

_WINDOWS = ((0.0, 0.55), (0.0, 0.75), (0.35, 1.0))


def _cut(known: KnownSeason, first: float, last: float) -> KnownSeason | None:
    """None unless three surveys and some fish remain.

    A survey's place is the share of all the fish counted that lie before its middle.
    """
    counts = known.season.counts
    places = (counts.cumsum() - counts / 2) / counts.sum()
    cut = known.season.keep((first <= places) & (places <= last))
    return (
        replace(known, season=cut, published={})
        if cut.days.size >= 3 and cut.counts.any()
        else None
    )


def incomplete_versions(known: KnownSeason) -> list[KnownSeason]:
    return [cut for window in _WINDOWS if (cut := _cut(known, *window))]


def stopped_at_mid_run(known: KnownSeason) -> KnownSeason | None:
    return _cut(known, *_WINDOWS[0])
