"""Make the index tables that a project's settings ask for."""

from pathlib import Path

from spawnest.evidence.catalogue import RECOMMENDED
from spawnest.pipeline import index_sources
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.decisions import decided
from spawnest.pipeline.index_settings import Index, base_years_of, indices_of, places_of
from spawnest.pipeline.settings import CONFIG_FILE, IndexEntry, Settings
from spawnest.pipeline.stock_settings import Goal
from spawnest.pipeline.store.record import read_notes, read_record
from spawnest.pipeline.store.seasons import read_every_season
from spawnest.population.index_table import Counted, Rules
from spawnest.reading.drafting import read_surveys
from spawnest.reading.formats.files import read_content


def _counted(entry: IndexEntry, settings: Settings) -> tuple[list[Counted], list[str]]:
    def is_wanted(stream: str, species: str) -> bool:
        is_listed = not entry.streams or any(matches(one, stream) for one in entry.streams)
        return is_listed and matches(entry.species or None, species)

    warnings = list[str]()
    if entry.method == RECOMMENDED:
        entries = [
            x for x in read_record("results/record.json").entries if is_wanted(*x.row.key[:2])
        ]
        return index_sources.of_record(entries, {}, settings.seed), warnings
    if entry.file:
        options, content = entry.read_options(), read_content(Path(entry.file))
        found = index_sources.of_yearly_table(
            content, entry.file, options, settings.level, settings.seed
        )
        if found:
            return found[0], [*found[1]]
        reading = read_surveys(Path(entry.file), options)
        pairs, warnings = (
            [decided(one, settings) for one in reading.every_season],
            [*reading.warnings],
        )
        seasons, notes = [one for one, _ in pairs], {one.key: own for one, own in pairs}
    else:
        seasons = read_every_season("results/clean/seasons.json")
        notes = read_notes("results/clean/notes.json")
    seasons = [season for season in seasons if is_wanted(*season.key[:2])]
    factors = {key: own.expansion or settings.expansion for key, own in notes.items()}
    return index_sources.of_counts(seasons, entry.method, factors) if seasons else [], warnings


def project_index(entry: IndexEntry, settings: Settings) -> tuple[list[Index], list[str]]:
    """Return each species' index for one entry of `indices`, and the warnings."""
    place = f"{CONFIG_FILE}, the index {entry.name}"
    tables, warnings = _counted(entry, settings)
    found = [stream for table in tables for stream, _ in table.cells]
    warnings += [
        f"{place}: there are no counts of {name}. Check its name."
        for name in entry.streams
        if not any(matches(name, stream) for stream in found)
    ]
    rules = Rules(
        entry.fill,
        base_years_of(entry.fill, entry.base_years, place),
        entry.zero_is_missing,
        places_of(entry.leave_out, tables, place),
        settings.level,
        settings.seed,
    )
    goals = [Goal(fish=entry.goal)] if entry.goal else []
    indices, more = indices_of(tables, rules, settings.model_copy(update={"goals": goals}), place)
    return indices, [*warnings, *more]
