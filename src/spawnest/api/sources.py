"""Read the surveys from a file or a data frame."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from spawnest.api.options import Keywords, assumptions, read_options
from spawnest.data.assumptions import fill_blanks
from spawnest.data.limits import doubts_about_assumptions
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError, warn_of_input
from spawnest.estimators.results import require_survey_life
from spawnest.reading.surveys.reader import Reading, read_survey_bytes, read_surveys

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


def name_of(source: Source) -> str:
    """Return what messages call the source."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "the data frame"


def read(source: Source, keywords: Keywords) -> Reading:
    """Read the source with the reading options in `keywords`, and issue its warnings."""
    options = read_options(keywords)
    if isinstance(source, str | os.PathLike):
        reading = read_surveys(Path(os.path.expanduser(source)), options)  # noqa: PTH111
    else:
        import pandas as pd

        from spawnest.reading.formats.data_frames import csv_bytes

        if not isinstance(source, pd.DataFrame):
            raise InputError(
                f"The surveys cannot be read from a {type(source).__name__}. "
                "Give the path of a file, or a pandas data frame."
            )
        reading = read_survey_bytes(csv_bytes(source), name_of(source), options)
    warn_of_input(*reading.warnings)
    return reading


def read_seasons(
    source: Source, keywords: Keywords, methods: Sequence[str] = ()
) -> list[SeasonData]:
    """Read the seasons, fill their blanks from `keywords`, and check that `methods` can run."""
    given = assumptions(keywords)
    seasons = [fill_blanks(season, given) for season in read(source, keywords).seasons]
    require_survey_life(seasons, methods, name_of(source), "Give one with --survey-life DAYS.")
    warn_of_input(*doubts_about_assumptions(seasons))
    return seasons


def only_season(seasons: Sequence[SeasonData], source: Source) -> SeasonData:
    """Return the one season of a source, or raise `InputError` if it has several."""
    if len(seasons) > 1:
        raise InputError(
            f"{name_of(source)}: it holds {len(seasons)} seasons, from {seasons[0].key} to "
            f"{seasons[-1].key}. Pick one with --where NAME=VALUE."
        )
    return seasons[0]
