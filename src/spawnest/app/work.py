"""What the user has entered in one browser tab, and how it survives a reload of that tab."""

import secrets
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from shiny import Inputs, Session, reactive

from spawnest.app.source import Source
from spawnest.app.tasks import Fitted
from spawnest.reading.options import ReadOptions

Values = Mapping[str, Any]
Entered = Mapping[tuple[str, Hashable], Values]
"""The values of each form, by the form's name and by the species or season that they are for."""
_KEPT_TABS = 20


@dataclass(frozen=True)
class Table:
    """A table of counts, together with the options for reading it."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass
class Work:
    """All that a reload must not lose. The parts of the app keep their own fields up to date."""

    table: Table | None = None
    entered: Entered = field(default_factory=dict)
    picked: Mapping[str, str] = field(default_factory=dict)
    """The choice in the menus of the series and the season."""
    fits: Mapping[str, Fitted] = field(default_factory=dict)


class Tabs:
    """The work of the most recent browser tabs. It is in the server's memory, and not on disk."""

    def __init__(self) -> None:
        self._work: dict[str, Work] = {}

    def open(self, name: object) -> tuple[str, Work]:
        """Return a new name for a tab, and a copy of the work that it had under its old `name`.

        A duplicated tab starts with the same name, and the copy keeps the two apart.
        """
        work = replace(self._work.get(str(name), Work()))
        self._work = dict(list(self._work.items())[-_KEPT_TABS:])
        self._work[new_name := secrets.token_hex(16)] = work
        return new_name, work

    def touch(self, name: str, work: Work) -> None:
        """Mark a tab's work as the most recent, so that other tabs do not push it out."""
        self._work.pop(name, None)
        self._work[name] = work


class Forms:
    """The values in the forms of one tab. A form has its own values for each species or season."""

    def __init__(self, inputs: Inputs, session: Session, work: Work) -> None:
        self._inputs, self._session = inputs, session
        self.entered = reactive.value(work.entered)
        self._refills: dict[str, reactive.Value[int]] = {}

        @reactive.effect
        def keep() -> None:
            work.entered = self.entered()

    def replace_all(self, entered: Entered, only: str = "") -> None:
        """Set the values of every form, and show them in the fields.

        With `only`, the fields of other forms are left alone, as the user may be typing in them.
        """
        self.entered.set(entered)
        for form, refills in self._refills.items():
            if only in ("", form):
                refills.set(refills() + 1)

    def connect(self, form: str, defaults: Values, subject: Callable[[], Hashable]) -> None:
        """Store what is typed in a form's fields, and refill them when `subject` changes.

        `defaults` has the first value of each field, by its name.
        """
        shown, self._refills[form] = reactive.value[Hashable](None), reactive.value(0)

        @reactive.effect(priority=1)
        def follow() -> None:
            now = subject()
            with reactive.isolate():
                if now != shown():
                    shown.set(now)

        @reactive.effect
        @reactive.event(shown, self._refills[form], ignore_none=False)
        def fill() -> None:
            for name, value in {**defaults, **self.entered().get((form, shown()), {})}.items():
                self._session.send_input_message(name, {"value": "" if value is None else value})

        def watch(name: str) -> None:
            @reactive.effect(priority=3)
            @reactive.event(self._inputs[name], ignore_none=False, ignore_init=True)
            def typed() -> None:
                place, value = (form, shown()), self._inputs[name]()
                old = self.entered().get(place, {})
                if value != old.get(name, defaults[name]):
                    self.entered.set({**self.entered(), place: {**old, name: value}})

        for name in defaults:
            watch(name)
