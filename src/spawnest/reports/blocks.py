"""The general views from which sections are built: tables, pictures, paragraphs and lists."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.reports.assembler import View


@dataclass(frozen=True)
class Cell:
    """A table cell that needs more than plain text."""

    text: str = ""
    bold: bool = False
    link: str = ""
    """The address that the text links to."""
    note: str = ""
    """Grey text that follows the main text."""
    second_line: str = ""
    """Grey text on a line of its own."""
    flags: Sequence[str] = ()
    """Codes of flags, which are shown by rank. The pointer over a code shows its meaning."""


Row = Sequence[str | Cell]


def bold(text: str) -> Cell:
    """Return a cell with its text in bold."""
    return Cell(text, bold=True)


def with_error(value: str, error: str) -> Cell:
    """Return a cell that shows a value and then its standard error, such as "0.31 ± 0.02"."""
    return Cell(value, note=f"± {error}")


def interval_name(level: float) -> str:
    """Return the heading for intervals of this level, such as "90% interval" for 0.9."""
    return f"{level * 100:g}% interval"


@dataclass(frozen=True)
class Table:
    """A table whose numbers are already formatted as text."""

    template: ClassVar[str] = "blocks/table.html"
    headers: Sequence[str]
    rows: Sequence[Row]
    numeric: Collection[int] = ()
    """The columns that hold numbers, counted from 0. They are aligned to the right."""

    def __post_init__(self) -> None:
        if any(len(row) != len(self.headers) for row in self.rows):
            raise ValueError(f"Each row needs one cell for each of the headers {self.headers}.")


@dataclass(frozen=True)
class Picture:
    """A figure as a PNG image, with an optional caption."""

    template: ClassVar[str] = "blocks/picture.html"
    png: bytes
    description: str
    """The alternative text, for readers who cannot see the image."""
    caption: str = ""
    dpi: int = 110
    """The image's pixels per inch. A page shows every figure at the same scale."""

    @property
    def inches(self) -> tuple[float, float]:
        """The width and the height, which a PNG image gives in pixels after its 16th byte."""
        width, height = (int.from_bytes(self.png[at : at + 4]) / self.dpi for at in (16, 20))
        return width, height


@dataclass(frozen=True)
class Heading:
    """A heading. The title of a page has level 1."""

    template: ClassVar[str] = "blocks/heading.html"
    text: str
    level: int = 2
    anchor: str = ""


@dataclass(frozen=True)
class Group:
    """Views that belong together. A printed page keeps them on one sheet if it can."""

    template: ClassVar[str] = "blocks/group.html"
    views: Sequence[View | None]


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text."""

    template: ClassVar[str] = "blocks/paragraph.html"
    text: str = ""
    lead: str = ""
    """Words in bold that come before the text."""


@dataclass(frozen=True)
class Bullets:
    """A bulleted list."""

    template: ClassVar[str] = "blocks/bullets.html"
    items: Sequence[str]


@dataclass(frozen=True)
class Warnings:
    """A coloured box that lists warnings. Nothing is shown if there are none."""

    template: ClassVar[str] = "blocks/warnings.html"
    lines: Sequence[str]
    heading: str = ""
    role: str = ""
    """The ARIA role, which tells a screen reader how to announce the box."""


@dataclass(frozen=True)
class Collapsible:
    """A part of a page that the reader opens or closes by clicking on its summary."""

    template: ClassVar[str] = "blocks/collapsible.html"
    summary: str
    content: View
    starts_open: bool = False
