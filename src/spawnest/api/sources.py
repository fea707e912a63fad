"""Read the surveys from a file or a data frame."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from spawnest.analysis.results import require_survey_life
from spawnest.api.options import Keywords, assumptions, read_options
from spawnest.data.assumptions import (
    doubts_about_assumptions,
    fill_blanks,
    offer_of_typical_life,
)
from spawnest.data.overrides import one_life_for_species, overridden
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError, warn_of_input
from spawnest.reading.annual.known_seasons import with_known
from spawnest.reading.formats.files import read_content
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading, read_survey_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


def name_of(source: Source) -> str:
    """Return what messages call the source."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "the data frame"


def content_of(source: Source, what: str) -> bytes:
    """Return the bytes of a file, or of a data frame as CSV. `what` names its contents."""
    if isinstance(source, str | os.PathLike):
        return read_content(Path(os.path.expanduser(source)))  # noqa: PTH111
    import pandas as pd

    from spawnest.reading.formats.data_frames import csv_bytes

    if not isinstance(source, pd.DataFrame):
        raise InputError(
            f"The {what} cannot be read from a {type(source).__name__}. "
            "Give the path of a file, or a pandas data frame."
        )
    return csv_bytes(source)


def read(source: Source, keywords: Keywords) -> Reading:
    """Read the source with the reading options in `keywords`, and issue its warnings."""
    options = read_options(keywords)
    reading = read_survey_bytes(content_of(source, "surveys"), name_of(source), options)
    warn_of_input(*reading.warnings)
    return reading


def read_seasons(
    source: Source, keywords: Keywords, methods: Sequence[str] = ()
) -> list[SeasonData]:
    """Read the seasons of live fish, fill their blanks, and check that `methods` can run."""
    return read_all_seasons(source, keywords, methods)[0]


def read_all_seasons(
    source: Source, keywords: Keywords, methods: Sequence[str] = ()
) -> tuple[list[SeasonData], list[SeasonData]]:
    """Return the seasons of `read_seasons`, and those that are left blank because of a bad row."""
    seasons = [s for s in load(source, keywords, methods).seasons if s.has_live or s.is_blank]
    if all(season.is_blank for season in seasons):
        raise InputError(
            f"{name_of(source)}: it has only redds, and this needs counts of live fish. "
            "`spawnest estimate` takes redds."
        )
    return [s for s in seasons if not s.is_blank], [s for s in seasons if s.is_blank]


@dataclass(frozen=True)
class Loaded:
    """Every season of a source, as it was read and with its blanks filled."""

    as_read: Sequence[Season]
    seasons: Sequence[SeasonData]
    warnings: Sequence[str]
    """The warnings that were issued."""


def load(source: Source, keywords: Keywords, methods: Sequence[str] = ()) -> Loaded:
    """Read every season, fill its blanks from `keywords`, and check that `methods` can run."""
    given, reading, name = assumptions(keywords), read(source, keywords), name_of(source)
    as_read, warnings = reading.every_season, list(reading.warnings)

    def warn(*messages: str) -> None:
        warnings.extend(messages)
        warn_of_input(*messages)

    warn(*overridden(((season, given) for season in reading.seasons), name))
    warn(*one_life_for_species(reading.seasons, given.survey_life, name))
    seasons = [fill_blanks(season, given) for season in as_read]
    require_life(seasons, methods, source)
    warn(*doubts_about_assumptions(as_read, seasons))
    if (known := keywords.get("known")) is not None:
        is_file = isinstance(known, str | os.PathLike)
        name = name_of(known) if is_file else "the known escapements"
        seasons, unmatched = with_known_table(seasons, content_of(known, "known escapements"), name)
        warn(*unmatched)
    return Loaded(as_read, seasons, warnings)


def require_life(seasons: Sequence[SeasonData], methods: Sequence[str], source: Source) -> None:
    """Raise `InputError` if a method needs a survey life and some season has none."""
    offer = offer_of_typical_life(seasons, "--survey-life typical", "with --species NAME")
    way_out = f"Give one with --survey-life DAYS. {offer}"
    require_survey_life(seasons, methods, name_of(source), way_out)


def with_known_table(
    seasons: Sequence[SeasonData], content: bytes, name: str
) -> tuple[list[SeasonData], Sequence[str]]:
    """Return the seasons with the escapements in a table of known seasons, and its warnings."""
    try:
        return with_known(seasons, content, name, ReadOptions())
    except InputError as error:
        # Only a project's configuration can choose the columns, rows or sheet of this table.
        text = re.sub(r", or name it with `.*?`|, and `where`", "", str(error))
        raise InputError(re.sub("Choose with `.*?`", "Keep only one", text)) from None


def only_season(source: Source, keywords: Keywords, methods: Sequence[str] = ()) -> SeasonData:
    """Return the one season of a source. Raise `InputError` if it has others, even blank ones."""
    good, blank = read_all_seasons(source, keywords, methods)
    seasons = sorted([*good, *blank], key=lambda season: season.key)
    if len(seasons) > 1:
        raise InputError(
            f"{name_of(source)}: it holds {len(seasons)} seasons, from {seasons[0].key} to "
            f"{seasons[-1].key}. Pick one with --where NAME=VALUE."
        )
    return seasons[0]
