"""The methods, stated values and columns of all the kinds of evidence, by name."""

from dataclasses import replace

from spawnest.errors import InputError
from spawnest.evidence import KINDS
from spawnest.evidence.kind import Kind, Method
from spawnest.evidence.live import LIVE_FISH

RECOMMENDED = "recommended"
COMBINED = "combined"
"""The basis of an estimate that the joint model gives from several kinds of count."""

SURVEYED = tuple(kind for kind in KINDS if not kind.adds_to)
"""The kinds that have surveys of their own, and so can give an estimate alone."""

METHODS = {
    **{n: replace(one, needs=kind.name) for kind in KINDS for n, one in kind.methods.items()},
    RECOMMENDED: Method(label="Recommended", location="", colour="#332288"),
}
DEFAULT_METHODS = SURVEYED[0].defaults

STATED = {one.name: one for kind in KINDS for value in kind.values for one in value.with_sd()}
"""Every stated value. A standard deviation is one of its own here."""
OF_A_SEASON = tuple(name for name, value in STATED.items() if value.varies_by != "survey")
"""The stated values of which a file can give one for a whole season."""
OF_A_REACH = tuple(
    one.name
    for kind in SURVEYED
    if kind is not LIVE_FISH
    for value in kind.values
    if value.varies_by != "season"
    for one in value.with_sd()
)
"""The stated values that a reach can have. Live fish are added up over reaches, and have none."""

OWN_ROWS = {kind: kind.rows for kind in KINDS if kind.rows}
CHOICES = {one.name: one for rows in OWN_ROWS.values() for one in rows.choices}

_BY_NAME = {kind.name: kind for kind in KINDS}


def kind_named(name: str) -> Kind:
    return _BY_NAME[name]


def kind_of(method: str) -> Kind:
    """Return the kind whose surveys a method uses. A method that names none uses live fish."""
    kind = _BY_NAME.get(METHODS[method].needs or "", LIVE_FISH)
    return _BY_NAME.get(kind.adds_to, kind)


ALIASES = {"auc": "trapezoid"}
"""Other names that users may type. Results carry the method's own name."""


def known_method(name: str) -> str:
    """Return the own name of the method that `name` means, or raise `InputError`."""
    if name not in METHODS and name not in ALIASES:
        raise InputError(f"{name!r} is not a method. Choose from: {', '.join(METHODS)}.")
    return ALIASES.get(name, name)


def kinds_used_by(method: str) -> set[str]:
    """Return the names of the kinds of evidence that a method uses where a season has them."""
    return {kind_of(method).name, METHODS[method].needs or "", *METHODS[method].also_uses}


def needs_survey_life(method: str) -> bool:
    return METHODS[method].needs_survey_life and kind_of(method) is LIVE_FISH


def roles_of(kind: Kind) -> list[str]:
    """Return the names of a kind's columns of counts, and then those of its stated values."""
    values = (one.name for value in kind.values for one in value.with_sd())
    return [*(column.name for column in kind.columns), *values]
