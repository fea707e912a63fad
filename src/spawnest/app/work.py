"""The user's work in one browser tab, and how it survives a reload of that tab."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from spawnest.app.source import Source
from spawnest.app.tasks import Fitted, Plan
from spawnest.reading.options import ReadOptions

_KEPT_TABS = 20


class Place(NamedTuple):
    """One field of a form, and what its value is for."""

    form: str
    subject: str
    """The species, stream or season as JSON, or "" if the value is for the whole table."""
    name: str


Entered = Mapping[Place, str]
"""The text of each field that the user has touched, as it was typed. A ticked box holds "yes"."""


@dataclass(frozen=True)
class Document:
    """All that the user has given. The views only show it and edit it."""

    source: Source
    mapping: ReadOptions = field(default_factory=ReadOptions)
    """A loaded mapping and the answers to questions. The form for reading overrides it."""
    entered: Entered = field(default_factory=dict)
    samples: Source | None = None
    """The table of sampled fish."""
    identity: str = field(default_factory=lambda: secrets.token_hex(8))
    """It is new for each table that is loaded. An edit for another table is dropped."""


@dataclass(frozen=True)
class Table:
    """A table of counts, together with all the options for reading it."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass
class Work:
    """All that a reload must not lose."""

    document: Document
    earlier: tuple[Document, ...] = ()
    """The documents that Undo goes back to. The most recent is last."""
    fits: Mapping[str, Fitted] = field(default_factory=dict)
    plan: Plan | None = None


class Tabs:
    """The work of the most recent browser tabs. It is in the server's memory, and not on disk."""

    def __init__(self, first: Document) -> None:
        self._first = first
        self._work: dict[str, Work] = {}

    def open(self, name: object) -> tuple[str, Work]:
        """Return a new name for a tab, and a copy of the work that it had under its old `name`.

        A duplicated tab starts with the same name, and the copy keeps the two apart.
        """
        work = replace(self._work.get(str(name), Work(self._first)))
        self._work = dict(list(self._work.items())[-_KEPT_TABS:])
        self._work[new_name := secrets.token_hex(16)] = work
        return new_name, work

    def touch(self, name: str, work: Work) -> None:
        """Mark a tab's work as the most recent, so that other tabs do not push it out."""
        self._work.pop(name, None)
        self._work[name] = work
