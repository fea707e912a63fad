"""Stated values: the numbers, such as survey life, that a user gives to turn counts into fish.

Each is declared once, by its kind of evidence. Its column, option, setting, field in the app, range
check and line in the report all come from that declaration.

A value also has a *source*. Seasons and reaches whose values have one source share its error. A
source is one option or one entry of `assumptions`. In a file's column, equal values are one source.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from spawnest.data.limits import Quantity


@dataclass(frozen=True)
class StatedValue:
    """The declaration of a stated value."""

    name: str
    """The name of its column and its setting. The option has hyphens for the underscores."""
    quantity: Quantity
    """Its label, its help text and its range."""
    sd: Quantity | None = None
    """The same for its standard deviation, which is called NAME_sd, if it can have one."""
    assumed_cv: float | None = None
    """The CV that it has if no standard deviation is given."""
    varies_by: Literal["season", "reach", "survey"] = "season"
    """The smallest unit that can have a value of its own. Streams and seasons always can."""
    phrase: str = ""
    """Its name in a sentence of the report, if that is not its label."""
    header: str = ""
    """A pattern for other headers of its column, in small letters and without spaces."""
    takes_typical: bool = False
    """Whether the word "typical" asks for a published value."""
    is_date: bool = False
    """Whether it is a month and a day, such as "10-25", and not a number."""

    @property
    def sd_name(self) -> str:
        return f"{self.name}_sd"

    def with_sd(self) -> "list[StatedValue]":
        """Return this declaration, followed by that of its standard deviation if it has one."""
        own = [StatedValue(self.sd_name, self.sd, varies_by=self.varies_by)] if self.sd else []
        return [self, *own]


class Stated(NamedTuple):
    """A stated value as it holds for one season or one reach."""

    mean: float | None
    sd: float | None
    source: Hashable


@dataclass(frozen=True)
class Assumptions:
    """What the user says about a season, apart from its file. A value in the file comes first."""

    values: Mapping[str, Any] = field(default_factory=dict)
    """The stated values by name, and switches such as `believe_counts`."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """The source of each value that does not come from an option."""
    by_reach: "Mapping[str, Assumptions]" = field(default_factory=dict)
    """What the user says about single reaches, by the name of the reach."""

    @classmethod
    def of(cls, **values: object) -> Self:
        """Return the assumptions that options give. A value of None is not given."""
        return cls({name: value for name, value in values.items() if value is not None})

    def get(self, name: str) -> Any:  # noqa: ANN401
        return self.values.get(name)

    def source_of(self, name: str) -> str:
        """Return a value's source. An option with the same value in two commands is one source."""
        return self.sources.get(name) or f"option {self.values[name]}"

    def __or__(self, other: "Assumptions") -> "Assumptions":
        """Return these assumptions, overruled by the `other` ones."""
        kept = {name: source for name, source in self.sources.items() if name not in other.values}
        return Assumptions(
            {**self.values, **other.values},
            {**kept, **other.sources},
            {**self.by_reach, **other.by_reach},
        )
