"""The sections that describe the report: how to read it, how it was made, and related pages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Guide:
    """The guide to the methods and to the figure of a fit. Its text is all in the template."""

    template: ClassVar[str] = "sections/guide.html"


@dataclass(frozen=True)
class StudyList:
    """The studies, each with its command. There are no links, as a study may not have been run."""

    template: ClassVar[str] = "sections/study_list.html"
    studies: Mapping[str, tuple[str, str]]
    """The folder and the description of each study, by the name of its pipeline target."""


@dataclass(frozen=True)
class ProjectProvenance:
    """The main settings and the package versions that produced a project's results."""

    template: ClassVar[str] = "sections/project_provenance.html"
    effort: str
    seed: int
    versions: Mapping[str, str]
    brief: bool
    """Whether the report leaves out the figures of the fits and the section on power."""


@dataclass(frozen=True)
class CommandProvenance:
    """The commands that reproduce the results, and the package versions that produced them."""

    template: ClassVar[str] = "sections/command_provenance.html"
    commands: Sequence[str]
    versions: Mapping[str, str]
