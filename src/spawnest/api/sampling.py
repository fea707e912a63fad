"""`spawnest.samples`: the shares of the sexes, ages and origins in samples of fish."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, read_options
from spawnest.api.sources import Source, content_of, mapped, name_of
from spawnest.api.values import number
from spawnest.data.limits import LEVEL
from spawnest.errors import warn_of_input
from spawnest.evidence.samples.shares import Share, shares_of
from spawnest.reading.options import ReadOptions
from spawnest.reading.samples import read_samples

if TYPE_CHECKING:
    import pandas as pd

SAMPLE_COLUMNS = ("stream", "species", "season", *Share._fields)


@public
def samples(
    source: Source,
    *,
    level: float = 0.9,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
) -> "pd.DataFrame":
    """Return the shares of the sexes, ages and origins, and of the females that did not spawn.

    The keywords are those of [`estimate`][spawnest.estimate].

    Args:
        source: The path of a file, or a pandas data frame. It has a row for each fish or group,
            with any of the columns `sex`, `age`, `origin`, `spawned` and `count`.

    Returns:
        One row for each season, trait and group, with the columns of
            `spawnest samples --format csv`. `sampled` leaves out the fish that are `unknown`.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import pandas as pd
        >>> import spawnest
        >>> fish = pd.DataFrame({"sex": ["F", "M", None], "count": [30, 20, 5]})
        >>> spawnest.samples(fish)[["group", "sampled", "share"]]
            group  sampled  share
        0  female       50    0.6
        1    male       50    0.4
    """
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
        stream=stream,
        species=species,
        of_surveys=False,
    )
    records = sample_records(source, reading, level)
    return data_frame(SAMPLE_COLUMNS, (list(record.values()) for record in records))


def sample_records(source: Source, options: ReadOptions, level: float) -> list[dict[str, Any]]:
    """Do the work of `samples`."""
    level, options = number("level", level, LEVEL), mapped(source, options, of_surveys=False)
    found, warnings = read_samples(content_of(source, "samples"), name_of(source), options)
    warn_of_input(*warnings)
    rows = ((*one[:3], *share) for one in found for share in shares_of(one.fish, level))
    records: list[dict[str, Any]] = [dict(zip(SAMPLE_COLUMNS, row, strict=True)) for row in rows]
    counts = ("fish", "sampled", "unknown")
    return [one | {x: int(one[x]) for x in counts if one[x] == int(one[x])} for one in records]
