"""From the project's survey files to seasons with every blank filled."""

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from spawnest.errors import InputError
from spawnest.estimators.results import require_survey_life
from spawnest.project.assuming import fill_from_settings, unused_rules
from spawnest.project.season_files import write_seasons
from spawnest.project.settings import CONFIG_FILE, Settings
from spawnest.surveys.assumptions import SeasonData
from spawnest.surveys.listing import SURVEY_COLUMNS, survey_rows
from spawnest.surveys.reader import read_surveys
from spawnest.surveys.season import Season
from spawnest.tables import write_csv, write_text


@dataclass(frozen=True)
class Cleaned:
    as_read: list[Season]
    filled: list[SeasonData]
    warnings: list[str]


def clean(settings: Settings) -> Cleaned:
    """Read the files that `settings` names, relative to the current folder."""
    if not settings.surveys:
        raise InputError(f"{CONFIG_FILE}: it names no survey file. List one under `surveys`.")
    readings = [read_surveys(Path(entry.file), entry.read_options()) for entry in settings.surveys]
    seasons = sorted((s for reading in readings for s in reading.seasons), key=lambda s: s.key)
    for season, following in pairwise(seasons):
        if season.key == following.key:
            raise InputError(f"{CONFIG_FILE}: two files hold {season.key}. Keep it in one.")
    filled = [fill_from_settings(season, settings) for season in seasons]
    way_out = "Set survey_life under `assumptions`, or add a survey_life column to its file."
    require_survey_life(filled, settings.methods, str(CONFIG_FILE), way_out)
    warnings = [warning for reading in readings for warning in reading.warnings]
    return Cleaned(seasons, filled, warnings + unused_rules(seasons, settings))


def write_cleaned(cleaned: Cleaned, seasons: str, surveys: str, warnings: str) -> None:
    write_seasons(seasons, cleaned.filled)
    write_csv(surveys, SURVEY_COLUMNS, survey_rows(cleaned.as_read))
    write_text(warnings, "".join(f"{warning}\n" for warning in cleaned.warnings))


def inputs_digest(settings: Settings) -> str:
    """Changes when the content of a survey file does. The reader reports a file that is missing."""
    digest = hashlib.sha256()
    for entry in settings.surveys:
        try:
            with Path(entry.file).open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError:
            digest.update(b"unreadable")
    return digest.hexdigest()


def season_digests(seasons_file: Path) -> dict[str, str]:
    """Each season's folder name, with a digest that changes when that season's data do."""
    return _season_digests(seasons_file, seasons_file.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _season_digests(seasons_file: Path, _version: int) -> dict[str, str]:
    return {
        folder: hashlib.sha256(json.dumps(record).encode()).hexdigest()
        for folder, record in json.loads(seasons_file.read_bytes()).items()
    }
