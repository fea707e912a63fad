"""Every flag that a result can carry, and how serious each is."""

from collections.abc import Iterable, Mapping

from spawnest.data.flags import RESULT_FLAGS, SURVEY_FLAGS, Flag, Rank
from spawnest.evidence import KINDS

FLAG_GROUPS: dict[str, Mapping[str, Flag]] = {
    "The surveys": SURVEY_FLAGS,
    **{kind.label.capitalize(): kind.flag_meanings for kind in KINDS},
    **RESULT_FLAGS,
}
_DECLARED = {code: flag for group in FLAG_GROUPS.values() for code, flag in group.items()}
FLAGS = {code: flag.meaning for code, flag in _DECLARED.items()}


def rank_of(flag: str) -> Rank:
    return _DECLARED[flag].rank if flag in _DECLARED else Rank.CHECK


def by_rank(flags: Iterable[str]) -> dict[Rank, list[str]]:
    """Return the flags of each rank that has any, with the most serious rank first."""
    found = set(flags)
    groups = {rank: [f for f in FLAGS if f in found and rank_of(f) is rank] for rank in Rank}
    return {rank: own for rank, own in groups.items() if own}
