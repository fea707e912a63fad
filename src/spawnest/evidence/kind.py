"""What a kind of evidence declares. docs/development.md shows how to add one.

A declaration is read by every command, even by `--help`. So it names its code as "module:name",
and that code is imported when it is first used.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from spawnest.data.flags import Flag
from spawnest.data.stated import StatedValue

if TYPE_CHECKING:
    from spawnest.evidence.estimator import Estimator


def load(location: object) -> Any:  # noqa: ANN401
    """Return what "module:name" names. Anything but text is the code itself."""
    if not isinstance(location, str):
        return location
    return resolve_name(location if location.startswith("spawnest.") else _OWN_FOLDER + location)


_OWN_FOLDER = "spawnest.estimators."


@dataclass(frozen=True)
class Column:
    """A column of counts in a survey file."""

    name: str
    about: str
    header: str = ""
    """A pattern for other headers of the column, in small letters and without spaces."""
    is_count: bool = True
    """Whether it holds counts. Only a kind with `Kind.rows` can have other columns."""


@dataclass(frozen=True)
class Choice:
    """A fact about a file that no column holds. It is an option, and a key of a mapping."""

    name: str
    label: str
    about: str
    words: Mapping[str, str] = field(default_factory=dict)
    """The words that it can be, with their meanings. Without any, it is a list of numbers."""


@dataclass(frozen=True)
class OwnRows:
    """How to find the table of a kind whose rows are not simply counts by day and reach."""

    reader: str
    """The place of a function from `evidence.rows.SeasonRows` to that season's counts."""
    required: tuple[str, ...]
    """The columns that together show this kind, without any option."""
    if_alone: tuple[str, ...] = ()
    """The columns that each show it, in a table that counts nothing else."""
    counts: str = ""
    """What the sum of its first column is, in the plural, if that is not the kind's label."""
    count_as: str = ""
    """The role that a plain column of counts takes, if the table has no column for that role."""
    also_reads: tuple[str, ...] = ()
    """The columns of other kinds that the reader gets."""
    needs_dates: bool = True
    layouts: Mapping[str, str] = field(default_factory=dict)
    """Its own layouts, in words. They have no dates, and the reader gets all their cells."""
    choices: tuple[Choice, ...] = ()
    survey_types: str = ""
    """A pattern for its survey types. In a table that has one of them, the others are left out."""


@dataclass(frozen=True)
class Method:
    """One estimation method: its label, where its code is, and what it needs."""

    label: str
    location: "str | Callable[..., object]"
    """The estimator, or its place as "module:function"."""
    colour: str
    """Its colour in figures. The main methods take theirs from Okabe and Ito's palette."""
    needs_survey_life: bool = True
    """This and `needs_detection` concern only the methods for live fish."""
    falls_back_on: str = ""
    """The method that it becomes in a season without its own kind of count."""
    is_index: bool = False
    """Whether the method gives only an index of abundance, instead of escapement."""
    is_state_space: bool = False
    """Whether it is fitted by searches and a profile, which are tasks of their own."""
    is_pooled: bool = False
    """Whether it fits all the seasons of a species together."""
    needs: str | None = None
    """The name of the kind of evidence that it needs. The kind that declares it fills this in."""
    needs_detection: bool = True
    also_uses: tuple[str, ...] = ()
    """The names of the other kinds of evidence that it uses where a season has them."""
    by_series: bool = False
    """Whether its estimator takes all the seasons of a series, and returns an estimate for each."""
    is_formula: bool = False
    about: str = ""
    """Words for the methods paragraph, which follow "the estimate comes from"."""

    @property
    def is_instant(self) -> bool:
        """Return whether the method needs no fit and no other season, and so takes no time."""
        return self.is_index or (self.is_formula and not self.by_series)

    def load(self) -> "Estimator":
        """Import and return the method's estimator."""
        estimator: Estimator = load(self.location)
        return estimator


@dataclass(frozen=True, eq=False)
class Kind:
    """The declaration of a kind of evidence."""

    name: str
    label: str
    """Its name in a sentence, in the plural, such as "redds"."""
    columns: tuple[Column, ...] = ()
    values: tuple[StatedValue, ...] = ()
    methods: Mapping[str, Method] = field(default_factory=dict)
    flag_meanings: Mapping[str, Flag] = field(default_factory=dict)
    rules: str = ""
    """The place of its own subclass of `Rules`, which fills in, checks and weighs its counts."""
    display: str = ""
    """The place of its own subclass of `Display`, which shows it in figures and reports."""
    default_methods: tuple[str, ...] = ()
    """The agencies' usual method, and then the best one. The default is its first method."""
    adds_to: str = ""
    """For a kind without surveys of its own, the kind whose surveys its methods use."""
    lacking_flag: str = "no_counts"
    """The flag that its methods give to a season without its counts."""
    measures: bool = False
    """Whether it gives the escapement itself, so that the joint model takes it as a known total."""
    rows: OwnRows | None = None
    """How to read its table, if it reads its own rows."""
    forecast: str = ""
    """The place of its function for the total of a run that is under way, if it has one."""

    @property
    def defaults(self) -> tuple[str, ...]:
        return self.default_methods or tuple(self.methods)[:1]
