"""Collect the flags of several results, and list their meanings."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.estimate import Result
from spawnest.data.flags import FLAGS


@dataclass(frozen=True)
class FlagList:
    """A list of flags, each with its meaning. Nothing is shown if there are none."""

    template: ClassVar[str] = "blocks/flag_list.html"
    flags: Sequence[str]
    introduction: str = ""


def flags_of(results: Iterable[Result]) -> list[str]:
    """Return every flag that at least one of the results has, in the standard order."""
    found = {flag for result in results for flag in result.flags}
    return [flag for flag in FLAGS if flag in found]


def flags_in_every_season(flags_by_season: Collection[Sequence[str]]) -> FlagList:
    """Return the flags that all seasons have, so that a table need not repeat them in each row."""
    shared = [flag for flag in FLAGS if all(flag in flags for flags in flags_by_season)]
    return FlagList(shared, "Every season has these flags:")
