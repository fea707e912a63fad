"""The files that the functions write when they are given `output` or `figures`."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spawnest.analysis.finishing import Finished
from spawnest.api.sources import Loaded, Surveys
from spawnest.api.values import one_of
from spawnest.data.estimate import Result
from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.store.results import as_json, write_table
from spawnest.tables import check_writable, csv_bytes, write_bytes, write_text

if TYPE_CHECKING:
    from spawnest.reports.assembler import Page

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


def output_file(output: object, *inputs: object, endings: Sequence[str] = ()) -> Path | None:
    """Return the file that the caller names, once it is known that it can be written."""
    if file := _path("--output", output):
        allowed = (".docx", *endings, ".html", *_TABLES)
        if file.suffix.lower() not in allowed or file.is_dir():
            raise InputError(
                f"--output {file}: name a file that ends in one of {', '.join(allowed)}."
            )
        _check_place(file, *inputs)
    return file


def read_template(template: object, output: Path | None) -> bytes | None:
    if (path := _path("--template", template)) is None:
        return None
    if not output or output.suffix.lower() != ".docx":
        raise InputError("--template is for a Word document. Give --output FILE.docx too.")
    from spawnest.reports.documents.word_template import template_at

    return template_at(path)


@dataclass(frozen=True)
class Outputs:
    """Where to write the result and the figures. Either can be None."""

    file: Path | None
    figures: Path | None
    is_full: bool = False
    template: bytes | None = None

    @classmethod
    def checked(
        cls,
        surveys: Surveys,
        output: object,
        folder: object,
        report: object = "summary",
        template: object = None,
    ) -> Self:
        """Return the places that the caller names. Their faults are found before any fit is run."""
        inputs = surveys.source, surveys.known, surveys.samples, template
        file = output_file(output, *inputs, endings=[".xlsx"])
        figures = _path("--figures", folder)
        if figures:
            with writing("--figures", figures):
                check_writable(figures)
        is_full = one_of("report", report, ("summary", "full")) == "full"
        return cls(file, figures, is_full, read_template(template, file))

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
        options: FitOptions,
        commands: Sequence[str],
    ) -> None:
        """Write the document and the figures. `commands` give the same numbers."""
        # These modules load matplotlib, which a command without a document does not need.
        from spawnest.pipeline.batches import LARGE
        from spawnest.pipeline.histories import histories_of_estimates
        from spawnest.pipeline.provenance import package_versions
        from spawnest.reports.about import CommandProvenance
        from spawnest.reports.documents.forms import report_as
        from spawnest.reports.figures import write_figures
        from spawnest.reports.report import Report

        report = Report(
            results=found.computed,
            seasons=loaded.seasons,
            record=found.record,
            multi_year=histories_of_estimates(found, options.level, options.seed),
            warnings=[*loaded.warnings, *found.warnings],
            provenance=CommandProvenance(commands, package_versions()),
            is_brief=len(found.record) > LARGE,
        )
        if self.figures:
            with writing("--figures", self.figures):
                write_figures(self.figures, report)
        if self.file and self.ending in _DOCUMENTS:
            content = report_as(self.ending, report, self.is_full, self.template)
            with writing("--output", self.file):
                write_bytes(self.file, content)


def write_output(
    file: Path,
    columns: Sequence[str],
    records: Sequence[Mapping[str, Any]],
    page: Callable[[], "Page"],
    template: bytes | None = None,
    workbook: Callable[[], bytes] = bytes,
) -> None:
    """Write the records as a table, or else the page or the workbook, by the file's ending."""
    from spawnest.reports.documents.forms import page_as

    match ending := file.suffix.lower():
        case ".csv":
            content = csv_bytes(columns, ([one[name] for name in columns] for one in records))
        case ".json":
            content = f"{json.dumps(records, indent=1, ensure_ascii=False)}\n".encode()
        case _:
            content = workbook() if ending == ".xlsx" else page_as(ending, page(), template)
    with writing("--output", file):
        write_bytes(file, content)
