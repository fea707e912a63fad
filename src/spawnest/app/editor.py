"""Apply the edits that come from the page to the document, and undo them.

No field is an input of Shiny, because Shiny cannot tell a typed value from one that the server
has put there. `fields.js` sends only what the user types, with the place that it was typed for.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from shiny import Inputs, reactive, ui

from spawnest.app.work import Document, Entered, Place, Work

_UNDO_STEPS = 100


class Editor:
    """The document of one browser tab.

    `turn` counts the loads and undos that replaced the cells, and `received` is the number of the
    page's last edit of a field. `misfits` has the fault of each field that does not fit the table.
    """

    def __init__(self, inputs: Inputs, work: Work) -> None:
        self._work = work
        self._last_change: Hashable = None
        self._forms = defaultdict[str, reactive.Value[Entered]](lambda: reactive.value({}))
        self.document = reactive.value(work.document)
        self.turn, self.received = reactive.value(0), reactive.value(0)
        self.samples = reactive.value(work.document.samples)
        self.misfits = reactive.value(dict[Place, str]())
        self._set(work.document)

        @reactive.effect(priority=3)
        @reactive.event(inputs.edits)
        def edited() -> None:
            for edit in inputs.edits():
                if edit["table"] == work.document.identity:
                    place = Place(*edit["place"])
                    self.enter({place: str(edit["text"])}, place)
                self.received.set(edit["number"])

        @reactive.effect(priority=3)
        @reactive.event(inputs.undo)
        def undo() -> None:
            if work.earlier:
                document, work.earlier = work.earlier[-1], work.earlier[:-1]
                self._last_change = None
                if document.source is not work.document.source:
                    self.turn.set(self.turn() + 1)
                self._set(document)

        @reactive.effect
        @reactive.event(self.document, self.turn)
        def button() -> None:
            ui.update_action_button("undo", disabled=not work.earlier)

    def entered(self, *forms: str) -> Entered:
        """Return the text in these forms. The caller is not run again when other forms change."""
        return {place: text for form in forms for place, text in self._forms[form]().items()}

    def change(self, document: Document, what: Hashable = None) -> None:
        """Take a changed document. Changes of the same `what` in a row are one step of Undo."""
        work = self._work
        if document == work.document:
            return
        if what is None or what != self._last_change:
            work.earlier = (*work.earlier[1 - _UNDO_STEPS :], work.document)
        self._last_change = what
        self._set(document)

    def enter(self, entered: Entered, what: Hashable = None) -> None:
        """Put text into some fields."""
        old = self._work.document
        self.change(replace(old, entered={**old.entered, **entered}), what)

    def load(self, document: Document) -> None:
        """Start on another table. No value for the old one is kept, but the plan of surveys is."""
        old = self._work.document.entered
        plan = {place: text for place, text in old.items() if place.form == "plan"}
        self.change(replace(document, entered={**plan, **document.entered}))
        self.turn.set(self.turn() + 1)

    def _set(self, document: Document) -> None:
        self._work.document = document
        self.document.set(document)
        self.samples.set(document.samples)
        for form in {*self._forms, *(place.form for place in document.entered)}:
            own = {place: text for place, text in document.entered.items() if place.form == form}
            with reactive.isolate():
                if own != self._forms[form]():
                    self._forms[form].set(own)
