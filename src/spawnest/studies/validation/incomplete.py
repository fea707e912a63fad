"""Make incomplete seasons, as if the surveys had stopped early or started late."""

from dataclasses import replace

from spawnest.studies.validation.weir_series import KnownSeason

_WINDOWS = ((0.0, 0.55), (0.0, 0.75), (0.35, 1.0))


def _cut(known: KnownSeason, first: float, last: float) -> KnownSeason | None:
    """Return the season with only the surveys between the points `first` and `last` of the run.

    A survey's point, from 0 to 1, is the share of the summed counts that comes before it, plus half
    of its own share. Return None if fewer than three surveys or no fish remain.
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
    """Return up to three versions of a season: two that stop early and one that starts late."""
    return [cut for window in _WINDOWS if (cut := _cut(known, *window))]


def stopped_at_mid_run(known: KnownSeason) -> KnownSeason | None:
    """Return the season without its surveys after mid-run, or None if too little remains."""
    return _cut(known, *_WINDOWS[0])
