"""The flags that belong to no one kind of evidence, with the explanations that users are shown."""

from enum import IntEnum
from typing import NamedTuple


class Rank(IntEnum):
    """The seriousness of a flag. A lower value is more serious."""

    DO_NOT_USE = 0
    CHECK = 1
    NOTE = 2

    @property
    def label(self) -> str:
        return "DO NOT USE" if self is Rank.DO_NOT_USE else self.name.capitalize()


class Flag(NamedTuple):
    """What a flag means. A note says what was assumed, or why a method gives no number."""

    meaning: str
    rank: Rank = Rank.CHECK


SURVEY_FLAGS = {
    "bad_row": Flag(
        "A row of this season has an error, so the season is left blank. The warning about the "
        "survey file names the row and says how to correct it.",
        Rank.DO_NOT_USE,
    ),
    "open_question": Flag(
        "The number rests on a guess about the survey file that could be wrong. The warning about "
        "that file asks the question, and says how to answer it in a mapping."
    ),
    "no_counts": Flag("This method needs a kind of count that the season lacks.", Rank.NOTE),
    "single_survey": Flag(
        "There was only one day of surveys, so the length of the run is unknown."
    ),
    "few_surveys": Flag(
        "There were fewer than five days of surveys, so the run's shape is uncertain.", Rank.NOTE
    ),
    "no_rise": Flag(
        "The first count was over a third of the highest, so the run's start was missed."
    ),
    "no_tail": Flag("The last count was over a third of the highest, so the run's end was missed."),
    "peak_last": Flag(
        "The last count was the highest. The run may have gone on growing, and the estimate "
        "depends on how long runs usually last."
    ),
    "low_coverage": Flag(
        "A survey covered under 80% of the spawners, and was scaled up for the rest.", Rank.NOTE
    ),
    "reach_skipped": Flag(
        "A reach was missed on at least one day, or all season. The warning about the survey file "
        "names the day and says how it was handled."
    ),
    "stray_date": Flag("A date lies far from its neighbours and may be mistyped."),
    "survey_left_out": Flag(
        "An analyst decided to leave out a survey. The record gives the reason.", Rank.NOTE
    ),
    "stated_empty": Flag(
        "An analyst stated when the stream was empty, and that day is used as a count of zero. "
        "The record gives the reason.",
        Rank.NOTE,
    ),
}

RESULT_FLAGS = {
    "The fit": {
        "index_only": Flag(
            "This is an index of the run's size, not the number of fish that spawned.", Rank.NOTE
        ),
        "no_interval": Flag(
            "There are too few surveys, or known seasons, for an interval.", Rank.NOTE
        ),
        "search_failed": Flag(
            "No search found parameters that could have produced these counts.", Rank.DO_NOT_USE
        ),
        "searches_disagree": Flag(
            "The best searches ended at clearly different likelihoods, so the best fit may have "
            "been missed. Try a higher effort."
        ),
        "noisy_fit": Flag(
            "The Monte Carlo error is larger than this effort allows, even after extra computing. "
            "Another seed could change the estimate or its limits. Try a higher effort."
        ),
        "open_interval": Flag(
            "The counts put no limit on one side of the estimate; that limit is blank."
        ),
        "measure_doubted": Flag(
            "The weir's or the tags' total is below the fish that a survey counted, or is far from "
            "what the stream's other measured seasons suggest. Check both kinds of count."
        ),
        "evidence_disagrees": Flag(
            "Two kinds of count, such as redds and live fish, give clearly different estimates. "
            "If both found fish, the interval was widened. Check the values that turn each kind "
            "of count into fish."
        ),
    },
    "Pooling": {
        "not_pooled": Flag(
            "No fish were seen in any other season of this species, so there is nothing to pool "
            "with. The season is fitted alone.",
            Rank.NOTE,
        ),
        "odd_season": Flag(
            "This run's timing or length is far from the stream's usual one. It has little "
            "influence on the other seasons' estimates, and they have little on this one. Check "
            "its dates."
        ),
        "early_in_run": Flag(
            "Under a quarter of the run is thought to have arrived by the last survey. The "
            "estimate depends mostly on when the fish came in other years."
        ),
        "covariate_gap": Flag(
            "A covariate has no value on some of this season's days, and was given no effect on "
            "them. The report names the days.",
            Rank.NOTE,
        ),
        "fit_failed": Flag(
            "The model could not be fitted to these counts, so their trapezoid takes its place. "
            "Check the counts."
        ),
        "pool_not_converged": Flag(
            "The chains of the sampler disagree about this season, so its estimate and limits are "
            "less precise than usual. Try a higher effort."
        ),
    },
    "Totals and trends": {
        "reach_filled": Flag(
            "A reach that the other seasons have was never counted in this one. The estimate adds "
            "its usual share of the fish, and the interval includes the uncertainty of that share."
        ),
        "still_running": Flag(
            "The surveys have not reached their usual end, so this number is a forecast. It does "
            "not count in a trend or a status. If the season is over, set `as_of` to a later day, "
            "or make the season final."
        ),
        "streams_filled": Flag(
            "Some streams have no estimate for this season. Each was filled in from its usual "
            "size relative to the others, and the interval includes that uncertainty.",
            Rank.NOTE,
        ),
        "streams_missing": Flag(
            "The streams with no estimate for this season usually hold over half of the fish, or "
            "share too few seasons with the others to be filled in. The total is left blank.",
            Rank.DO_NOT_USE,
        ),
        "mostly_filled": Flag(
            "Over half of this year's total was filled in, so it says little about this year."
        ),
        "not_filled": Flag(
            "Some streams were not counted, so this total is too low. It is not used in the trend."
        ),
        "filled": Flag("This stream was not counted in this year, and was filled in.", Rank.NOTE),
        "left_out": Flag("An analyst decided to leave out this count.", Rank.NOTE),
        "few_seasons": Flag(
            "There are fewer than four seasons with an estimate, too few for a trend.", Rank.NOTE
        ),
        "short_record": Flag(
            "The seasons span fewer years than the period of the decline threshold, so the chance "
            "of a decline assumes that the same rate continues.",
            Rank.NOTE,
        ),
    },
    "Status and goals": {
        "too_few_years": Flag(
            "There are too few years for the mean of a generation, or for a trend that the status "
            "uses. The long trend needs 15 years, and the percent change needs three generations "
            "and at least ten years.",
            Rank.NOTE,
        ),
        "years_missing": Flag(
            "Some years have no number. A generation's mean or a percent change that lacks a year "
            "is blank. With --allow-missing-years, it is blank only if it lacks half of them."
        ),
        "zero_replaced": Flag(
            "A year without fish is counted as half a fish, because zero has no logarithm. Means "
            "and trends depend strongly on that choice. If the year was not surveyed, leave it "
            "blank."
        ),
        "zeros_decide": Flag(
            "The status changes with the number that is used in place of zero, from 0.01 to 1 "
            "fish, so it is given as unknown."
        ),
        "unit_not_stated": Flag(
            "The status depends on whether this is a whole conservation unit, so it is given as "
            "unknown. Under `status` in the configuration, set `index` to false if it is one, and "
            "to true if it is only a part. In the app, choose in the Status view."
        ),
        "generation_assumed": Flag(
            "No generation length was given, so it is taken as 2 years for pink salmon, 3 for "
            "coho and 4 for other fish.",
            Rank.NOTE,
        ),
        "few_years_for_goal": Flag(
            "There are fewer than ten years, so the percentiles are uncertain. With fewer than "
            "five there is no goal."
        ),
        "zero_in_goal": Flag(
            "A year without fish is among the percentiles, and makes the contrast infinite. If "
            "the year was not surveyed, leave it blank."
        ),
        "low_contrast": Flag(
            "The highest escapement is at most four times the lowest. In aerial or foot surveys "
            "such differences are mostly noise, so the goal may mean little."
        ),
        "high_harvest": Flag(
            "The percentile rule is not meant for harvest rates of 40% or more. Use the "
            "population model if you can."
        ),
        "survey_type_assumed": Flag(
            "The kind of count was not given, so it is taken to be an aerial or foot survey. For "
            "a weir, give --survey-type weir.",
            Rank.NOTE,
        ),
    },
    "The population model": {
        "not_converged": Flag(
            "The MCMC chains disagreed, gave too few effective draws or had too many divergent "
            "transitions, even on a second try. Do not use this fit. It is not ranked.",
            Rank.DO_NOT_USE,
        ),
        "refit_not_converged": Flag(
            "A cross-validation fit did not converge, so the model is not ranked.", Rank.DO_NOT_USE
        ),
        "few_broods": Flag(
            "There are fewer than 15 broods, so the Ricker curve depends heavily on its priors."
        ),
        "capacity_unbounded": Flag(
            "The data show little density dependence. The upper limits of the capacity and of the "
            "spawners at maximum sustained yield come largely from the prior."
        ),
        "may_not_replace": Flag(
            "There is over a 5% chance that the population cannot replace itself even when it is "
            "small. It would then sustain no harvest."
        ),
    },
}
"""The flags of fits and of the results across years, under their headings in the manual."""
