"""Save the work of a browser tab as a project folder, in which `spawnest run` gives its numbers."""

from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import Any

from spawnest.app import exports
from spawnest.app.analysis import Analysis
from spawnest.app.work import Table
from spawnest.pipeline.layout import configuration_with, pipeline_root
from spawnest.pipeline.settings import CONFIG_FILE, SurveyFile
from spawnest.pipeline.store.seasons import slug
from spawnest.reading.formats.workbook import is_workbook
from spawnest.reading.mapping.loading import beside
from spawnest.reading.mapping.writing import mapping_text

FOLDER = "spawnest-project"
_METHODS = ("peak", "trapezoid", "gaussian", "state-space", "pooled")


def _survey_files(
    table: Table, analyses: Sequence[Analysis]
) -> tuple[SurveyFile, dict[str, bytes]]:
    """Return the entry of the survey file, and the contents of the files to store."""
    source, options, name = table.source, table.options, PurePath(table.source.name)
    is_book = is_workbook(source.content)
    ending = name.suffix.lower() if is_book and name.suffix[1:].isalnum() else ".csv"
    path = f"counts/{slug(name.stem) or 'counts'}{ending}"
    if any(source.edits.values()):
        # The edits of a workbook are not in its file, so the project uses the counts as read.
        seasons = [season for analysis in analyses for season in analysis.read]
        same_day = "repeats" if exports.has_repeats(seasons) else None
        entry = SurveyFile(file="counts/edited.csv", same_day=same_day)
        return entry, {entry.file: exports.counts(seasons), path: source.content}
    entry = SurveyFile(
        file=path,
        columns=dict(options.columns),
        where=list(options.where),
        sheet=list(options.sheets) or None,
        day_first=options.day_first,
        stream=options.stream,
        species=options.species,
        carcasses=options.carcasses,
        layout=options.layout,
        same_day=options.same_day,
    )
    mapping = mapping_text(source.content, source.name, options, apart=entry.own_options())
    return entry, {path: source.content, beside(Path(path)).as_posix(): mapping.encode()}


def project_files(
    table: Table, analyses: Sequence[Analysis], indices: list[dict[str, Any]]
) -> Iterator[tuple[str, bytes]]:
    """Yield the path and the content of each file of the project."""
    entry, files = _survey_files(table, analyses)
    options, has_known = analyses[0].options, any(analysis.known for analysis in analyses)
    given = [(one.read[0].key.species, one.given.values) for one in analyses]
    settings: dict[str, Any] = {
        "surveys": [entry.model_dump(exclude_defaults=True)],
        "assumptions": [{"species": species, **values} for species, values in given],
        "known": exports.KNOWN_FILE if has_known else None,
        "samples": exports.SAMPLES_FILE if exports.has_samples(analyses) else None,
        "methods": [*_METHODS, *["calibrated-peak"] * has_known, "recommended"],
        "usual_method": analyses[0].usual_method,
        "indices": indices,
        **{
            name: [
                entry.model_dump(mode="json", exclude_defaults=True)
                for analysis in analyses
                for entry in getattr(analysis, name)
            ]
            for name in ("goals", "status")
        },
        **{name: getattr(options, name) for name in ("expansion", "level", "seed", "effort")},
    }
    files[CONFIG_FILE.as_posix()] = configuration_with(settings).encode()
    files["config/schema.json"] = (pipeline_root() / "config/schema.json").read_bytes()
    if has_known:
        files[exports.KNOWN_FILE] = exports.known_seasons(analyses)
    if settings["samples"]:
        files[exports.SAMPLES_FILE] = exports.samples(analyses)
    yield from ((f"{FOLDER}/{path}", content) for path, content in files.items())
