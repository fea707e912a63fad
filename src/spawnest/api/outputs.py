"""The files that `estimate` and `status` write when they are given `output` or `figures`."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from spawnest.analysis.finishing import Finished
from spawnest.api.sources import Loaded, Source, Surveys
from spawnest.data.estimate import Result
from spawnest.errors import InputError
from spawnest.pipeline.store.results import as_json, write_table
from spawnest.tables import check_writable, write_bytes, write_text

if TYPE_CHECKING:
    from spawnest.pipeline.multi_year_results import MultiYearResults

_TABLES, _DOCUMENTS = (".csv", ".json"), (".docx", ".xlsx", ".html")


@contextmanager
def writing(option: str, path: Path) -> Iterator[None]:
    """Turn a failure to write `path`, which `option` named, into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{option} {path}: {error.strerror}. Close any program that has it open, or name "
            "another place."
        ) from None


def _path(option: str, value: object) -> Path | None:
    if value is not None and not isinstance(value, str | os.PathLike):
        raise InputError(f"{option}: {value!r} is not a path. Give one as text.")
    return None if value is None else Path(value).expanduser()


def _check_place(file: Path, *inputs: object) -> None:
    """Raise `InputError` if `file` is one of the `inputs`, or cannot be written."""
    paths = (Path(one).expanduser() for one in inputs if isinstance(one, str | os.PathLike))
    if file.exists() and any(map(file.samefile, filter(Path.exists, paths))):
        raise InputError(f"--output {file}: this is your input, so give another name.")
    with writing("--output", file):
        check_writable(file.parent)


@dataclass(frozen=True)
class Outputs:
    """Where to write the result and the figures. Either can be None."""

    file: Path | None
    figures: Path | None

    @classmethod
    def checked(cls, surveys: Surveys, output: object, folder: object) -> Self:
        """Return the places that the caller names. Their faults are found before any fit is run."""
        file, figures = _path("--output", output), _path("--figures", folder)
        if file:
            if file.suffix.lower() not in (*_DOCUMENTS, *_TABLES) or file.is_dir():
                endings = ", ".join((*_DOCUMENTS, *_TABLES))
                raise InputError(f"--output {file}: name a file that ends in one of {endings}.")
            _check_place(file, surveys.source, surveys.known)
        if figures:
            with writing("--figures", figures):
                check_writable(figures)
        return cls(file, figures)

    @property
    def ending(self) -> str:
        return self.file.suffix.lower() if self.file else ""

    @property
    def need_report(self) -> bool:
        return self.ending in _DOCUMENTS or self.figures is not None

    def write_table(self, results: Sequence[Result]) -> None:
        """Write the results, if the file is to be a table."""
        if self.file and self.ending in _TABLES:
            with writing("--output", self.file):
                if self.ending == ".csv":
                    write_table(self.file, results)
                else:
                    write_text(self.file, as_json(results) + "\n")

    def write_report(
        self,
        found: Finished,
        loaded: Loaded,
        level: float,
        commands: Sequence[str],
    ) -> None:
        """Write the document and the figures. `commands` give the same numbers."""
        # These modules load matplotlib, which a command without a document does not need.
        from spawnest.pipeline.batches import LARGE
        from spawnest.pipeline.multi_year_results import MultiYearResults
        from spawnest.pipeline.provenance import package_versions
        from spawnest.reports.about import CommandProvenance
        from spawnest.reports.documents.forms import DOCUMENTS
        from spawnest.reports.figures import write_figures
        from spawnest.reports.report import Report

        report = Report(
            results=found.computed,
            seasons=loaded.seasons,
            record=found.record,
            multi_year=MultiYearResults(level),
            warnings=[*loaded.warnings, *found.warnings],
            provenance=CommandProvenance(commands, package_versions()),
            is_brief=len(found.record) > LARGE,
        )
        if self.figures:
            with writing("--figures", self.figures):
                write_figures(self.figures, report)
        if self.file and self.ending in _DOCUMENTS:
            content = DOCUMENTS[self.ending](report)
            with writing("--output", self.file):
                write_bytes(self.file, content)


def write_status_page(
    output: object, source: Source, results: Callable[[], "MultiYearResults"]
) -> None:
    """Write the manager's page to `output`. `results` is called once the place has been checked."""
    from spawnest.reports.documents.forms import STATUS_DOCUMENTS
    from spawnest.reports.status import status_views

    file = _path("--output", output)
    if file is None or file.suffix.lower() not in STATUS_DOCUMENTS or file.is_dir():
        raise InputError(f"--output {file}: name a file that ends in .docx or .html.")
    _check_place(file, source)
    content = STATUS_DOCUMENTS[file.suffix.lower()](status_views(results(), {}))
    with writing("--output", file):
        write_bytes(file, content)
