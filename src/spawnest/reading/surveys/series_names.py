"""Match the series of different files by their names."""

from spawnest.data.season import SeasonKey
from spawnest.reading.cells.text import identity


def series_of(key: SeasonKey) -> tuple[str, ...]:
    """Return the stream, species and survey type in the form used to match them across files.

    Names are matched by the same rule as within one file.
    """
    return tuple(map(identity, key[:3]))
