"""Groups of options, which reach a command as one checked record.

A command has a parameter such as `reading: Reading`. `with_groups` gives it that group's options in
place of the parameter.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from inspect import Parameter, Signature, signature
from pkgutil import resolve_name
from typing import Annotated, get_args

from spawnest.cli import options as shared
from spawnest.data.limits import ASSUMED_CVS
from spawnest.data.stated import Assumptions
from spawnest.evidence.carcasses import HATCHERY_SHARE
from spawnest.evidence.catalogue import CHOICES, STATED, SURVEYED, roles_of
from spawnest.reading.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Group:
    options: Mapping[str, tuple[object, object]]
    """The type and the default of each option, by its name."""
    build: str
    """The function that takes the options as keywords. It is imported when a command runs."""
    fixed: Mapping[str, object] = field(default_factory=dict)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with the options of its groups. Groups may share an option."""
    groups, parameters = dict[str, Group](), dict[str, Parameter]()
    own = signature(command).parameters
    for name, parameter in own.items():
        if group := next((x for x in get_args(parameter.annotation) if isinstance(x, Group)), None):
            groups[name] = group
            for option, (kind, default) in group.options.items():
                parameters.pop(option, None)
                parameters[option] = Parameter(
                    option, Parameter.KEYWORD_ONLY, default=default, annotation=kind
                )
        else:
            parameters[name] = parameter.replace(kind=Parameter.KEYWORD_ONLY)

    def call(**given: object) -> None:
        records = {
            name: resolve_name(one.build)(**{n: given[n] for n in one.options}, **one.fixed)
            for name, one in groups.items()
        }
        command(**{name: given[name] for name in own if name not in groups}, **records)

    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__annotations__ = {name: one.annotation for name, one in parameters.items()}
    call.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return call


_OF_ANY_TABLE = {
    "column": (shared.Columns, None),
    "where": (shared.Where, None),
    "sheet": (shared.Sheets, None),
    "mapping": (shared.MappingFile, None),
    "rename": (shared.Renames, None),
}
_DAY_FIRST = {"day_first": (shared.DayFirst, None)}
_OF_SURVEYS = _OF_ANY_TABLE | {
    "layout": (shared.Layout, None),
    "same_day": (shared.SameDay, None),
    "season": (shared.Season, None),
    **_DAY_FIRST,
}
_NAMES = dict.fromkeys(("stream", "species"), (shared.Name, ""))
_MORE: dict[str, tuple[object, object]] = {
    "survey_type": (shared.Name, ""),
    "carcasses": (shared.Carcasses, True),
}
_MORE |= {name: (shared.choice(one), None) for name, one in CHOICES.items()}
_READ = "spawnest.api.options:read_options"

PlainReading = Annotated[ReadOptions, Group(_OF_SURVEYS, _READ)]
Reading = Annotated[ReadOptions, Group(_OF_SURVEYS | _NAMES | _MORE, _READ)]
SampleReading = Annotated[
    ReadOptions, Group(_OF_SURVEYS | _NAMES | _MORE, _READ, {"of_surveys": False})
]
YearlyReading = Annotated[ReadOptions, Group(_OF_ANY_TABLE | _NAMES, _READ, {"of_surveys": False})]


def _stated(names: Iterable[str], with_cvs: bool = True) -> Group:
    options = {name: (shared.stated(STATED[name]), None) for name in names}
    cvs = {n: (Annotated[float | None, shared.number(q)], None) for n, q in ASSUMED_CVS.items()}
    more = {"believe_counts": (shared.BelieveCounts, False), **(cvs if with_cvs else {})}
    return Group({**options, **more, **_DAY_FIRST}, "spawnest.api.options:assumptions")


_OF_OTHER_KINDS = {
    *(role for kind in SURVEYED[1:] for role in roles_of(kind)),
    HATCHERY_SHARE.name,
    HATCHERY_SHARE.sd_name,
}

Given = Annotated[Assumptions, _stated(STATED)]
GivenForFile = Annotated[Assumptions, _stated(STATED, with_cvs=False)]
GivenForLiveFish = Annotated[Assumptions, _stated(n for n in STATED if n not in _OF_OTHER_KINDS)]
_OF_NO_FORECAST = _OF_OTHER_KINDS - {
    x for kind in SURVEYED if kind.forecast for x in roles_of(kind)
}
GivenForForecast = Annotated[Assumptions, _stated(n for n in STATED if n not in _OF_NO_FORECAST)]
