"""Add a survey file to a project: keep a copy of it, and a record of how to read it."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

import yaml
from filelock import FileLock

from spawnest.errors import InputError
from spawnest.estimators.results import require_survey_life
from spawnest.project.assuming import fill_from_settings
from spawnest.project.cleaning import as_source, merge_project, read_project
from spawnest.project.season_files import slug
from spawnest.project.settings import ADDED_FILE, AddedFiles, Settings, SurveyFile, load_added
from spawnest.surveys.assumptions import SeasonData
from spawnest.surveys.merging import Contradiction, merge
from spawnest.surveys.reader import Reading
from spawnest.surveys.season import Season
from spawnest.tables import whole_file, write_text

_HEADING = """\
# The files that `spawnest add` has copied here, oldest first, and how to read each.
# To take a file out of the project, delete its entry. Comments added here are not kept.
"""


@dataclass(frozen=True)
class Addition:
    new: list[SeasonData]
    changed: list[SeasonData]
    copy: Path | None
    """None if the project already held everything in the file."""


def _content(season: Season) -> tuple[object, ...]:
    """A season without its flags and the places that it was read from."""
    surveys = (replace(survey, source_rows=(), source_file="") for survey in season.surveys)
    return season.survey_life, season.survey_life_sd, *surveys


def _store(entry: SurveyFile, content: bytes) -> Path:
    """The copy is written first, so that the list never names a file that is not there."""
    original = Path(entry.file)
    name = "-".join(filter(None, (slug(original.stem), hashlib.sha256(content).hexdigest()[:8])))
    copy = ADDED_FILE.with_name(f"{name}.{slug(original.suffix, 5) or 'txt'}")
    # The user may have corrected an earlier copy in place.
    while copy.exists() and copy.read_bytes() != content:
        copy = copy.with_stem(f"{copy.stem}-again")
    with whole_file(copy) as partial:
        partial.write_bytes(content)
    entries = [*load_added().surveys, entry.model_copy(update={"file": copy.as_posix()})]
    record = {"format_version": AddedFiles().format_version} | {
        "surveys": [each.model_dump(exclude_defaults=True) for each in entries]
    }
    write_text(ADDED_FILE, _HEADING + yaml.safe_dump(record, sort_keys=False, allow_unicode=True))
    return copy


def _add(entry: SurveyFile, content: bytes, reading: Reading, settings: Settings) -> Addition:
    stored, _ = read_project(settings)
    before = {season.key: _content(season) for season in merge_project(stored)}
    try:
        after = merge([*stored, as_source(entry, reading)])
    except Contradiction as contradiction:
        raise InputError(
            f"{contradiction}\nNothing was added. If this file is the right one, add it with "
            "--replace. If it is of another stream, name that with --stream."
        ) from None
    touched = [fill_from_settings(s, settings) for s in after if before.get(s.key) != _content(s)]
    require_survey_life(touched, settings.methods, entry.file, "Give one with --survey-life DAYS.")
    return Addition(
        [season for season in touched if season.key not in before],
        [season for season in touched if season.key in before],
        _store(entry, content) if touched else None,
    )


def add_file(entry: SurveyFile, content: bytes, reading: Reading, settings: Settings) -> Addition:
    """Add `content`, which was read from `entry.file`, to the project in the current folder."""
    try:
        # Snakemake's folder is the project's place for what is neither data nor results.
        with FileLock(Path(".snakemake/spawnest-add.lock")):
            return _add(entry, content, reading, settings)
    except OSError as error:
        raise InputError(
            f"{ADDED_FILE.parent}: {error.strerror}. Nothing was added. Check that the project "
            "folder can be written and has room."
        ) from None
