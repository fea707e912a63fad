"""Choose the mapping that a project keeps with an added file."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spawnest.errors import InputError
from spawnest.evidence.catalogue import CHOICES
from spawnest.pipeline.settings import AddedFile, Settings, SurveyFile
from spawnest.reading.drafting import Draft, draft
from spawnest.reading.formats.files import read_content
from spawnest.reading.mapping.editing import as_edit, edited, overridden
from spawnest.reading.mapping.loading import mapping_of, with_mapping
from spawnest.reading.mapping.writing import mapping_text
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading

_OF_ONE_FILE = (
    "stream",
    "species",
    "survey_type",
    "season",
    "sheets",
    "range",
    "skip_rows",
    "header_row",
    *(name for name, one in CHOICES.items() if not one.words),
)
"""What a mapping says under these keys need not hold for another file with the same headers."""
_LATEST = 10
"""Only this many of the latest files are read again to compare their headers."""


def _headers(found: Draft) -> set[str]:
    return {x for one in found.settled.traces for t in one.written for x in t.columns.headers} - {
        ""
    }


def _answers(entry: AddedFile) -> tuple[ReadOptions, set[str]]:
    """Return what an entry's mapping says about any file with its headers, and those headers."""
    options = entry.read_options()
    stored = draft(read_content(Path(entry.file)), entry.file, options)
    mapping = as_edit(with_mapping(ReadOptions(mapping=options.mapping), None))
    edit = {key: x for key, x in mapping.items() if key not in _OF_ONE_FILE}
    return edited(ReadOptions(), edit), _headers(stored)


def inherited(
    content: bytes, file: Path, options: ReadOptions, settings: Settings
) -> tuple[ReadOptions, str]:
    """Return the options under the mapping of the latest added file that has the same headers.

    The second value is that mapping's path. It is "" if the file has its own, or needs none.
    """
    entries = [one for one in settings.surveys if isinstance(one, AddedFile) and one.mapping]
    if not entries or mapping_of(file, options.mapping):
        return with_mapping(options, file), ""
    guessed = draft(content, str(file), options)
    is_clear = isinstance(guessed.outcome, Reading) and not guessed.questions
    for entry in reversed(entries[-_LATEST:]):
        with suppress(InputError):
            answers, headers = _answers(entry)
            # The --column of one command may be about that file alone, as --stream is.
            if headers == _headers(guessed) and not (entry.columns and is_clear):
                mapped = overridden(answers, options)
                reading = draft(content, str(file), mapped).reading()
                is_same = is_clear and reading.every_season == guessed.reading().every_season
                return mapped, "" if is_same else str(entry.mapping)
    return options, ""


def read_and_map(
    content: bytes, name: str, options: ReadOptions, entry: SurveyFile, settings: Settings
) -> tuple[Reading, str]:
    """Return a file's seasons, and the text of its mapping without what its `entry` says."""
    found = draft(content, name, options)
    text = mapping_text(content, name, options, found, entry.own_options())
    if settings.carcasses or not options.carcasses:
        return found.reading(), text
    return draft(content, name, replace(options, carcasses=False)).reading(), text


def read_corrected(
    content: bytes, original: Path, entry: AddedFile, settings: Settings
) -> tuple[Reading, str]:
    """Return `read_and_map` for a corrected original. An older entry has no mapping, and gets "".

    A mapping beside the original comes first. If the stored one no longer fits, another is drafted.
    """
    own, name = replace(entry.own_options(), mapping=""), str(original)
    if mapping_of(original):
        return read_and_map(content, name, with_mapping(own, original), entry, settings)
    if not entry.mapping:
        return draft(content, name, settings.read_options_of(entry)).reading(), ""
    with suppress(InputError):
        reading = draft(content, name, settings.read_options_of(entry)).reading()
        return reading, Path(entry.mapping).read_text(encoding="utf-8")
    reading, text = read_and_map(content, name, own, entry, settings)
    note = f"{name} no longer fits the mapping {entry.mapping}, so a new one is drafted."
    return replace(reading, warnings=(note, *reading.warnings)), text
