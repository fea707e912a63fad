"""Read a project's tables of yearly escapements, and give their years the form of seasons."""

from pathlib import Path

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.lognormal import z_of
from spawnest.data.season import SeasonKey, series_name
from spawnest.errors import InputError
from spawnest.messages import quoted
from spawnest.pipeline.settings import Settings
from spawnest.population.yearly_draws import abundance_of, log_fish_of
from spawnest.reading.annual.series import YearlySeries, read_series
from spawnest.reading.cells.text import identity
from spawnest.reading.formats.files import read_content


def read_yearly_tables(settings: Settings) -> tuple[list[YearlySeries], list[str]]:
    """Return the series of the files under `escapements`, and the warnings about them."""
    found, warnings, files = list[YearlySeries](), list[str](), dict[tuple[str, ...], str]()
    for entry in settings.escapements:
        content = read_content(Path(entry.file))
        own, notes = read_series(content, entry.file, entry.read_options(), settings.level)
        for one in own:
            name = quoted(series_name(one.names))
            if (names := tuple(map(identity, one.names[:2]))) in files:
                raise InputError(
                    f"{entry.file}: {name} is also in {files[names]}. Put its years in one file, "
                    "or give each entry under `escapements` its own `stream`."
                )
            files[names] = entry.file
        found += own
        warnings += notes
    return found, warnings


def as_seasons(
    table: YearlySeries, names: tuple[str, str, str], settings: Settings, size: int
) -> tuple[list[Result], dict[SeasonKey, FloatArray | None]]:
    """Return a result for each year of the table, under `names`, and `size` draws of its log."""
    log_fish = log_fish_of(abundance_of(table, settings.seed, size), size)
    sides = z_of(settings.level) * np.array([-1, 1])

    def result(year: int, fish: float | None) -> Result:
        lower, upper = (
            (fish * np.exp(sides * table.sd.get(year, 0))).tolist() if fish else (None, None)
        )
        flags = ["zero_replaced"] * (fish == 0) + ["index_only"] * table.is_index
        return Result(*names, year, "table", fish, lower, upper, settings.level, 0, flags, {})

    results = [result(*item) for item in table.fish.items()]
    return results, {one.key: log_fish.get(one.season) for one in results}
