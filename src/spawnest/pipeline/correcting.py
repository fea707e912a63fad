"""Replace an added file by its corrected original, or take it out of the project."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from spawnest.data.season import Season
from spawnest.errors import InputError
from spawnest.messages import listing
from spawnest.pipeline import stored_files as stored
from spawnest.pipeline.adding import check_assumptions, reads_alike, with_knowledge_of
from spawnest.pipeline.cleaning import as_source, readable_sources
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.settings import (
    ADDED_FILE,
    CONFIG_FILE,
    AddedFile,
    Settings,
    SurveyFile,
    load_added,
    load_settings,
)
from spawnest.pipeline.survey_changes import Change, survey_changes
from spawnest.reading.formats.files import read_content
from spawnest.reading.surveys.merging import Contradiction, Source, merge
from spawnest.reading.surveys.reader import read_survey_bytes


@dataclass(frozen=True)
class Correction:
    """What updating or removing a file did."""

    changes: list[Change]
    earlier: list[str]
    """The copies that are no longer used. They stay in their folder."""
    warnings: list[str]


def _listed_by_hand(settings: Settings) -> list[SurveyFile]:
    return [entry for entry in settings.surveys if not isinstance(entry, AddedFile)]


def _find(
    file: Path, entries: Sequence[AddedFile], settings: Settings, way_to_choose: str
) -> list[AddedFile]:
    """Return the entries that `file` names, as their copy, their original, or by name alone.

    The list is empty if the configuration itself lists the file.
    """
    if found := [e for e in entries if stored.is_same_path(e.file, file)]:
        return found
    if found := [e for e in entries if stored.came_from(e, file)]:
        return found
    own = [Path(entry.file) for entry in _listed_by_hand(settings)]
    if any(stored.is_same_path(path, file) for path in own):
        return []
    found = [e for e in entries if stored.has_name_of(e, file) or Path(e.file).name == str(file)]
    if len({tuple(e.original) or e.file for e in found}) > 1:
        copies = listing(list(dict.fromkeys(e.file for e in found)), 20)
        raise InputError(
            f"{file}: several added files have this name: {copies}. Nothing was changed. "
            f"`spawnest list` shows their seasons. Choose one, as in: {way_to_choose} "
            f"{found[-1].file}"
        )
    if not found and not any(path.name == str(file) for path in own):
        raise InputError(
            f"{file} is not one of the project's files. `spawnest list` shows them, and "
            "`spawnest add` adds a new one."
        )
    return found


def _seasons(sources: Sequence[Source]) -> list[Season]:
    """Return the merged seasons, or each file's own if the files contradict each other."""
    with suppress(InputError):
        return merge(sources)
    return [season for source in sources for season in source.seasons]


def _corrected_original(file: Path, entry: AddedFile) -> Path:
    """Return the file whose content is to replace the entry's copy."""
    if file.exists() and not stored.is_same_path(file, entry.file):
        return file
    if original := stored.original_of(entry):
        return original
    raise InputError(
        f"{file}: the original of {entry.file} is {stored.state_of_original(entry)}. Say where it "
        f"is now: spawnest update PATH --copy {entry.file}"
    )


def _update(file: Path, copy: Path | None, settings: Settings) -> Correction | None:
    entries = load_added().surveys
    found = _find(copy or file, entries, settings, f'spawnest update "{file}" --copy')
    if not found:
        return None
    original = _corrected_original(file, found[0])
    content = read_content(original)
    found = [e for e in entries if e in found or stored.came_from(e, original)]
    old = readable_sources(settings.surveys, settings)
    new = dict(old)
    first = len(settings.surveys) - len(entries)
    kept: dict[int, AddedFile] = {}
    warnings, own = list[str](), set[object]()
    for place, entry in enumerate(entries, first):
        if entry in found:
            # A file that was added again as it grew needs only its last entry.
            for at, earlier in list(kept.items()):
                if earlier in found and reads_alike(earlier, entry):
                    entry = with_knowledge_of(earlier, entry)
                    found.append(entry)
                    del kept[at], new[at]
            reading = read_survey_bytes(content, str(original), settings.read_options_of(entry))
            new[place] = as_source(entry.model_copy(update={"file": str(original)}), reading)
            warnings += reading.warnings
            own |= {season.key for season in reading.seasons}
        kept[place] = entry
    had = {s.key for one in old.values() if one.name == found[0].file for s in one.seasons}
    if had and not (had & own or copy or stored.came_from(found[0], original)):
        raise InputError(
            f"{original} has the name of {found[0].file}, but none of its seasons. Nothing was "
            "changed. If it is a new file, use `spawnest add`. If it is the correction, repeat "
            f"the command with --copy {found[0].file}"
        )
    try:
        after = merge([new[place] for place in sorted(new)], warnings)
    except Contradiction as contradiction:
        raise InputError(
            f"{contradiction}\nNothing was changed. Correct or remove the other file, or give the "
            f"later one `replace: true` in {ADDED_FILE}."
        ) from None
    way_out = f"Set survey_life under `assumptions` in {CONFIG_FILE}."
    warnings += check_assumptions([s for s in after if s.key in own], settings, original, way_out)
    now = [stored.store(e, original, content) if e in found else e for e in kept.values()]
    stored.write_list(now)
    earlier_copies = sorted({e.file for e in found} - {e.file for e in now})
    changes = survey_changes(_seasons(list(old.values())), after)
    return Correction(changes, earlier_copies, list(dict.fromkeys(warnings)))


def update_file(file: Path, copy: Path | None = None) -> Correction | None:
    """Replace the stored copy of `file` by its original, and keep the options for reading it.

    `copy` says which stored copy is meant. Return None if the file is read where it is.
    """
    load_settings(Path.cwd())
    with stored.changing_the_list(), lock_project():
        return _update(file, copy, load_settings(Path.cwd()))


def remove_file(file: Path) -> Correction:
    """Take an added file out of the project's list. Its copy stays in surveys/."""
    load_settings(Path.cwd())
    with stored.changing_the_list(), lock_project():
        settings, entries = load_settings(Path.cwd()), load_added().surveys
        if not (found := _find(file, entries, settings, "spawnest remove")):
            raise InputError(
                f"{file} is listed in {CONFIG_FILE}, which SpawnEst never rewrites. Delete its "
                "entry under `surveys` there."
            )
        if (
            file.is_file()
            and file.parent != Path()
            and not stored.is_same_path(file, found[0].file)
        ):
            original = stored.original_of(found[0])
            if original and not stored.is_same_path(original, file):
                raise InputError(
                    f"{file} is not one of the project's files, but {original} is. Nothing was "
                    "changed. `spawnest list` shows them all."
                )
        copies = {entry.file for entry in found}
        old = readable_sources(settings.surveys, settings)
        left = [source for at, source in old.items() if settings.surveys[at] not in found]
        stored.write_list([entry for entry in entries if entry not in found])
        is_last = len(found) == len(settings.surveys)
        warnings = ["the project now has no survey file. Add one with `spawnest add`."] * is_last
        changes = survey_changes(_seasons(list(old.values())), _seasons(left))
        return Correction(changes, sorted(copies), warnings)
