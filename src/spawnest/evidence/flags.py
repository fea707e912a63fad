"""Every flag that a result can carry, and how serious each is."""

import re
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
_FOR_THE_ANALYST = re.compile(r"--\w|`|[Tt]he (warning|method redds)|higher effort|This flag")


def rank_of(flag: str) -> Rank:
    return _DECLARED[flag].rank if flag in _DECLARED else Rank.CHECK


def by_rank(flags: Iterable[str]) -> dict[Rank, list[str]]:
    """Return the flags of each rank that has any, with the most serious rank first."""
    found = set(flags)
    groups = {rank: [f for f in FLAGS if f in found and rank_of(f) is rank] for rank in Rank}
    return {rank: own for rank, own in groups.items() if own}


def in_plain_words(flag: str) -> str:
    """Return a flag's meaning, without the sentences about options, settings and warnings."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", FLAGS.get(flag, ""))
    return " ".join(one for one in sentences if not _FOR_THE_ANALYST.search(one))
