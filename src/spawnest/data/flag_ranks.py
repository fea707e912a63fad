"""How serious each flag is, so that a reader sees first what matters most."""

from collections.abc import Iterable
from enum import IntEnum

from spawnest.data.flags import FLAGS


class Rank(IntEnum):
    """The seriousness of a flag. A lower value is more serious."""

    DO_NOT_USE = 0
    CHECK = 1
    NOTE = 2

    @property
    def label(self) -> str:
        return "DO NOT USE" if self is Rank.DO_NOT_USE else self.name.capitalize()


_DO_NOT_USE = {
    *("bad_row", "search_failed", "implausible_fit", "pool_not_converged", "streams_missing"),
    *("not_converged", "refit_not_converged"),
}
_NOTES = {
    *("few_surveys", "low_coverage", "repeat_counts", "index_only", "start_assumed", "not_pooled"),
    *("detection_assumed", "detection_sd_assumed", "detection_typical", "streams_filled"),
    *("survey_life_assumed", "survey_life_sd_assumed", "survey_life_typical", "covariate_gap"),
    *("no_curve", "too_few_to_fit", "mortality_only", "no_carcass_counts", "no_known_seasons"),
    *("no_interval", "few_seasons", "short_record", "survey_left_out", "stated_empty"),
    *("no_live_counts", "no_redd_counts", "reach_walked_once", "redd_detection_assumed"),
    *("redd_sd_assumed", "sum_used", "generation_assumed", "survey_type_assumed", "too_few_years"),
}


def rank_of(flag: str) -> Rank:
    """Return a flag's rank. A note says what was assumed, or why a method gives no number."""
    return Rank.DO_NOT_USE if flag in _DO_NOT_USE else Rank.NOTE if flag in _NOTES else Rank.CHECK


def by_rank(flags: Iterable[str]) -> dict[Rank, list[str]]:
    """Return the flags of each rank that has any, with the most serious rank first."""
    found = set(flags)
    groups = {rank: [f for f in FLAGS if f in found and rank_of(f) is rank] for rank in Rank}
    return {rank: own for rank, own in groups.items() if own}
