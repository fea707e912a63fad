"""What a workbook records about a sheet besides its values, and how both become text cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from xml.parsers import expat

from spawnest.reading.formats.sheet import Merge, NumberFrom1904, Row, Sheet, StoredNumber

ERROR_VALUE = "#ERROR"
"""The text for a cell that shows an error, such as a division by zero."""


@dataclass
class Markup:
    """The libraries that read the values leave these out. Rows count from 1, and columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    replaced: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By row and column, the text of the cells whose stored value would pass for a blank or 0."""
    height: int = 0
    width: int = 0

    def extend_to(self, row: int, column: int) -> None:
        """Widen the sheet's extent so that it includes this cell."""
        self.height, self.width = max(self.height, row), max(self.width, column + 1)

    def sheet(self, name: str, hidden: bool, texts: Callable[[], Iterable[Row]]) -> Sheet:
        """Return the sheet whose rows `texts` yields. They must include the `replaced` ones."""

        def rows() -> Iterator[Row]:
            for number, cells in texts():
                for at, text in self.replaced.get(number, {}).items():
                    cells.extend([""] * (at + 1 - len(cells)))
                    cells[at] = text
                if "".join(cells).strip():
                    yield Row(number, cells)

        return Sheet(
            rows, name=name, hidden=hidden, hidden_rows=self.hidden_rows, merges=self.merges
        )


def cell_text(value: object, from_1904: bool, is_percent: bool = False) -> str:
    """Return a cell's value as text: a date in ISO format, and a percentage with its % sign."""
    if value is None:
        return ""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.15g}")
    if is_percent:
        return StoredNumber(f"{(number * 100).normalize():f}%")
    return (NumberFrom1904 if from_1904 else StoredNumber)(f"{number:f}")


def scan_xml(
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Call the functions for each tag and text, without building a tree. Tags lose their prefix."""

    def refuse_entities(*_: object) -> None:
        raise ValueError("A workbook declares no entities, and they can expand without limit.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)
