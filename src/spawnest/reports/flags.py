"""Collect the flags of several results, and list their meanings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.estimate import Result
from spawnest.evidence.flags import FLAGS


@dataclass(frozen=True)
class FlagList:
    """Flags with their meanings, the most serious first. An empty list shows nothing."""

    template: ClassVar[str] = "blocks/flag_list.html"
    flags: Sequence[str]
    introduction: str = ""


def flags_of(results: Iterable[Result]) -> list[str]:
    """Return every flag that at least one of the results has, in the standard order."""
    found = {flag for result in results for flag in result.flags}
    return [flag for flag in FLAGS if flag in found]
