"""Apply what a mapping says about cells: new names, codes for counts, and units."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from spawnest.reading.cells.numbers import read_number
from spawnest.reading.cells.text import identity
from spawnest.reading.formats.sheet import StoredNumber
from spawnest.reading.options import COUNT_ROLES, LESS_ONE, NO_SURVEY, UNITS, ReadOptions

Change = Callable[[str], str]
_NAMES = ("stream", "species", "survey_type", "reach", "redd_reach")


def _renamed(role: str, names: Mapping[str, str], text: str) -> str:
    """Return a cell's new name. An old name such as `species:1` applies to that role alone."""
    old = identity(text)
    return names.get(f"{role}:{old}") or names.get(old) or text


def _decoded(codes: Mapping[str, str], text: str) -> str:
    meaning = codes.get(identity(text), text)
    return "" if meaning == NO_SURVEY else meaning


def _converted(unit: str, text: str) -> str:
    if (number := read_number(text.removesuffix("%").strip())) is None:
        return text
    factor = UNITS.get(unit) or read_number(unit) or 1.0
    return StoredNumber(f"{number * factor + (unit == LESS_ONE):.12g}")


def changes_of(role: str, options: ReadOptions) -> Sequence[Change]:
    """Return the functions that give the cells of a role their meaning, in order."""
    changes: list[Change] = []
    if options.rename and role in _NAMES:
        names = {identity(old): new for old, new in options.rename.items()}
        changes.append(partial(_renamed, role, names))
    if options.codes and role in COUNT_ROLES:
        changes.append(partial(_decoded, {identity(k): x for k, x in options.codes.items()}))
    if unit := options.units.get(role):
        changes.append(partial(_converted, unit))
    return [cache(change) for change in changes]
