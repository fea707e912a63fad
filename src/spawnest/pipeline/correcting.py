"""Replace an added file by its corrected original, or take it out of the project."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from spawnest.data.season import Season
from spawnest.errors import InputError
from spawnest.messages import listing, shell_word
from spawnest.pipeline import stored_files as stored
from spawnest.pipeline.adding import check_assumptions
from spawnest.pipeline.cleaning import as_source, readable_sources
from spawnest.pipeline.file_mappings import read_corrected
from spawnest.pipeline.file_versions import reads_alike, share_a_season, with_knowledge_of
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


@dataclass(frozen=True)
class Correction:
    """What updating or removing a file did."""

    changes: list[Change]
    earlier: list[str]
    """The copies that are no longer used. They stay in their folder."""
    warnings: list[str]


class AmbiguousName(InputError):
    """Several added files have the name that was given."""

    def __init__(self, file: Path, copies: dict[str, str], command: str) -> None:
        choices = "".join(f"\n  {copy}: {seasons}" for copy, seasons in copies.items())
        super().__init__(
            f"{file}: several added files have this name, so nothing was changed.{choices}\n"
            f"Choose one, as in: {command} {shell_word([*copies][-1])}"
        )
        self.copies = copies
        """The seasons of each stored copy that could be meant."""


def _seasons_in(copies: Sequence[AddedFile], settings: Settings) -> dict[str, str]:
    """Return a line for each copy, by which a user can recognise it."""
    lines = dict.fromkeys((entry.file for entry in copies), "cannot be read")
    for source in readable_sources(copies, settings).values():
        surveys = sum(len(season.visits) for season in source.seasons)
        seasons = listing([str(season.key) for season in source.seasons], 3)
        lines[source.name] = f"{seasons} (surveys: {surveys:,})"
    return lines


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
        raise AmbiguousName(file, _seasons_in(found, settings), way_to_choose)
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


def _without_repeats(entries: dict[int, AddedFile], chosen: set[int]) -> dict[int, AddedFile]:
    """Return the entries, with only the last of those `chosen` that are read alike.

    A file that was added again as it grew has several entries, and its corrected original takes the
    place of them all.
    """
    kept: dict[int, AddedFile] = {}
    for place, entry in entries.items():
        alike = (at for at in kept if {at, place} <= chosen and reads_alike(kept[at], entry))
        for at in list(alike):
            entry = with_knowledge_of(kept.pop(at), entry)
        kept[place] = entry
    return kept


def _rivals(
    original: Path, entries: dict[int, AddedFile], chosen: set[int], sources: dict[int, Source]
) -> Iterator[str]:
    """Yield a warning for each other file that may keep what the correction has changed."""
    for place, entry in entries.items():
        if place in chosen or place not in sources:
            continue
        shared = [at for at in chosen if share_a_season(sources[at], sources[place])]
        overrules = entry.replace and any(at < place for at in shared)
        if overrules or (shared and stored.has_name_of(entry, original)):
            effect = "overrule those of" if overrules else "are still used beside those of"
            yield (
                f"the surveys of {entry.file} {effect} {original}. If they are out of date, give "
                f"the command: spawnest remove {shell_word(entry.file)}"
            )


def _update(file: Path, copy: Path | None, settings: Settings) -> Correction | None:
    entries = {at: e for at, e in enumerate(settings.surveys) if isinstance(e, AddedFile)}
    command = f"spawnest update {shell_word(file)} --copy"
    if not (found := _find(copy or file, [*entries.values()], settings, command)):
        return None
    original = _corrected_original(file, found[0])
    content = read_content(original)
    chosen = {at for at, e in entries.items() if e in found or stored.came_from(e, original)}
    kept, old = _without_repeats(entries, chosen), readable_sources(settings.surveys, settings)
    new = {at: source for at, source in old.items() if at not in chosen}
    renewed, warnings, mappings = chosen & kept.keys(), list[str](), dict[int, str]()
    for at in sorted(renewed):
        reading, mappings[at] = read_corrected(content, original, kept[at], settings)
        new[at] = as_source(kept[at].model_copy(update={"file": str(original)}), reading)
        warnings += reading.warnings
    own = {season.key for at in renewed for season in new[at].seasons}
    had = {season.key for at in chosen & old.keys() for season in old[at].seasons}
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
            f"{contradiction}\nNothing was changed. Correct the other file, or take it out with "
            f"`spawnest remove`, or give the later one `replace: true` in {ADDED_FILE}."
        ) from None
    way_out = f"Set survey_life under `assumptions` in {CONFIG_FILE}."
    warnings += check_assumptions([s for s in after if s.key in own], settings, original, way_out)
    warnings += _rivals(original, kept, renewed, new)
    now = [
        stored.store(e, original, content, mappings[at]) if at in chosen else e
        for at, e in kept.items()
    ]
    stored.write_list(now)
    earlier = sorted({entries[at].file for at in chosen} - {entry.file for entry in now})
    changes = survey_changes(_seasons(list(old.values())), after)
    return Correction(changes, earlier, list(dict.fromkeys(warnings)))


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
        empty = (
            "the project now has no survey file, so it cannot run, and results/ still shows the "
            "earlier data. Add a file with `spawnest add`."
        )
        changes = survey_changes(_seasons(list(old.values())), _seasons(left))
        return Correction(changes, sorted(copies), [empty] if is_last else [])
