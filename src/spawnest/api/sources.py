"""Read the surveys from a file or a data frame."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from spawnest.analysis.checks import require_survey_life
from spawnest.data.season import Season
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError, warn_of_input
from spawnest.evidence.filling import doubts_about_assumptions, fill_blanks
from spawnest.evidence.live.filling import offer_of_typical_life
from spawnest.evidence.overrides import one_life_for_species, overridden
from spawnest.evidence.rules import main_kind
from spawnest.messages import listing
from spawnest.reading.annual.known_seasons import with_known
from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.formats.files import read_content
from spawnest.reading.mapping.loading import with_mapping
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading
from spawnest.reading.wording import Wording

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
_NO_CHOICE = ReadOptions(wording=Wording.NO_CHOICE)


@dataclass(frozen=True)
class Surveys:
    """A table of surveys, with all that the caller says about it."""

    source: Source
    reading: ReadOptions
    given: Assumptions = field(default_factory=Assumptions)
    known: "Source | None" = None
    """The table of known escapements."""
    on_read: Callable[[Reading], None] = lambda _: None
    """It is called when the surveys have been read and can be used, before any warning."""
    samples: "Source | None" = None
    """The table of sampled fish."""

    @property
    def name(self) -> str:
        return name_of(self.source)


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


def mapped(source: Source, options: ReadOptions, of_surveys: bool = True) -> ReadOptions:
    """Return the source's mapping under the options, or the options if it has no mapping."""
    is_file = isinstance(source, str | os.PathLike)
    file = Path(os.path.expanduser(name_of(source))) if is_file else None  # noqa: PTH111
    return with_mapping(options, file, of_surveys)


def _read_quietly(source: Source, options: ReadOptions) -> Reading:
    return read_survey_bytes(
        content_of(source, "surveys"), name_of(source), mapped(source, options)
    )


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the source, and issue its warnings."""
    warn_of_input(*(reading := _read_quietly(source, options)).warnings)
    return reading


def read_seasons(surveys: Surveys, methods: Sequence[str] = ()) -> list[SeasonData]:
    """Read the seasons of live fish, fill their blanks, and check that `methods` can run."""
    return read_all_seasons(surveys, methods)[0]


def read_all_seasons(
    surveys: Surveys, methods: Sequence[str] = ()
) -> tuple[list[SeasonData], list[SeasonData]]:
    """Return the seasons of `read_seasons`, and those that are left blank because of a bad row."""
    return with_live_fish(surveys, load(surveys, methods).seasons)


def with_live_fish(
    surveys: Surveys, every: Sequence[SeasonData]
) -> tuple[list[SeasonData], list[SeasonData]]:
    """Return the seasons with live fish, of which there must be one, and the blank ones."""
    seasons = [season for season in every if season.has_live or season.is_blank]
    if all(season.is_blank for season in seasons):
        others = listing([*dict.fromkeys(main_kind(s).label for s in every if not s.is_blank)])
        raise InputError(
            f"{surveys.name}: it has only {others}, and this needs counts of live fish. "
            f"`spawnest estimate` takes {others}."
        )
    return [s for s in seasons if not s.is_blank], [s for s in seasons if s.is_blank]


@dataclass(frozen=True)
class Loaded:
    """Every season of a source, as it was read and with its blanks filled."""

    as_read: Sequence[Season]
    seasons: Sequence[SeasonData]
    warnings: Sequence[str]
    """The warnings that were issued."""


def load(surveys: Surveys, methods: Sequence[str] = ()) -> Loaded:
    """Read every season, fill its blanks, and check that `methods` can run."""
    given, name = surveys.given, surveys.name
    reading, warnings = _read_quietly(surveys.source, surveys.reading), list[str]()
    as_read = reading.every_season

    def warn(*messages: str) -> None:
        warnings.extend(messages)
        warn_of_input(*messages)

    try:
        seasons = [fill_blanks(season, given) for season in as_read]
        require_life(seasons, methods, surveys.source)
        surveys.on_read(reading)
    finally:
        warn(*reading.warnings, *overridden(((season, given) for season in reading.seasons), name))
        warn(*one_life_for_species(reading.seasons, given.get("survey_life"), name))
    warn(*doubts_about_assumptions(as_read, seasons))
    if (known := surveys.known) is not None:
        is_file = isinstance(known, str | os.PathLike)
        name = name_of(known) if is_file else "the known escapements"
        seasons, unmatched = with_known(
            seasons,
            content_of(known, "known escapements"),
            name,
            mapped(known, _NO_CHOICE, of_surveys=False),
        )
        warn(*unmatched)
    if (samples := surveys.samples) is not None:
        from spawnest.reading.samples import with_samples

        options = mapped(samples, _NO_CHOICE, of_surveys=False)
        content = content_of(samples, "samples")
        seasons, unmatched = with_samples(seasons, content, name_of(samples), options)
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
    return with_known(seasons, content, name, _NO_CHOICE)


def only_season(surveys: Surveys, methods: Sequence[str] = ()) -> SeasonData:
    """Return the one season of a source. Raise `InputError` if it has others, even blank ones."""
    good, blank = read_all_seasons(surveys, methods)
    seasons = sorted([*good, *blank], key=lambda season: season.key)
    if len(seasons) > 1:
        raise InputError(
            f"{surveys.name}: it holds {len(seasons)} seasons, from {seasons[0].key} to "
            f"{seasons[-1].key}. Pick one with --where NAME=VALUE."
        )
    return seasons[0]
