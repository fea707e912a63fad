"""Every flag that a result can carry, in the words that reports and the docs use."""

FLAGS: dict[str, str] = {
    # The surveys
    "no_fish": "No survey saw a fish, so there is no run for a model to fit.",
    "single_survey": "There was only one day of surveys. It says nothing of the run's length.",
    "few_surveys": "There were fewer than five days of surveys, so the run's shape is uncertain.",
    "no_rise": "The first count was already over a third of the highest: the start was missed.",
    "no_tail": "The last count was still over a third of the highest: the end was missed.",
    "peak_first": "The first count was the highest. The run may have peaked before surveys began.",
    "peak_last": (
        "The last count was the highest. The run may have gone on growing, and the estimate "
        "rests on how long runs usually last."
    ),
    "long_gap": (
        "Two surveys were further apart than the survey life, so fish could have come and gone "
        "unseen."
    ),
    "low_coverage": "A survey covered under 80% of the spawners, and was scaled up for the rest.",
    "reach_skipped": (
        "A reach was missed on some day, or all season. The warning on reading the file names the "
        "day and what was done about it."
    ),
    "repeat_counts": "Some day has more than one count. They are taken as repeats, not added up.",
    "stray_date": "A date lies far from its neighbours and may be mistyped.",
    # What was assumed
    "detection_assumed": (
        "No detection was given for some surveys, so every fish was taken to be seen. If fish were "
        "missed, the estimate is too low."
    ),
    "detection_sd_assumed": "No uncertainty was given for detection, so 15% of it was assumed.",
    "survey_life_assumed": (
        "No survey life was set for this season, so the project's fallback was used. An estimate "
        "is too high by as much as that life is too short."
    ),
    "survey_life_sd_assumed": "No uncertainty was given for survey life, so 20% of it was assumed.",
    # The fit
    "index_only": "This is an index of the run's size, not the number of fish that spawned.",
    "no_curve": "The counts do not rise and fall enough for this method to fit its curve.",
    "too_few_to_fit": "There are too few days of surveys to fit this method's curve.",
    "mortality_only": (
        "With no detection, this method gives the mortality and the survey life but no escapement."
    ),
    "start_assumed": (
        "Fish were there on the first survey, so the day on which the run began was chosen from a "
        "few guesses."
    ),
    "no_interval": "There are too few surveys for this method to give an interval.",
    "search_failed": "No search found parameters that could have produced these counts.",
    "searches_disagree": (
        "The best searches ended at clearly different likelihoods, so the best fit may have been "
        "missed. Try a higher effort."
    ),
    "noisy_fit": (
        "Even with extra work, another seed could move this estimate or its limits by more than "
        "the effort allows. Try a higher effort."
    ),
    "poor_fit": (
        "Counts simulated from the fit do not resemble the real ones: some count is too far from "
        "the fitted run. Check that survey. A wrong count can also pass without this flag."
    ),
    "open_interval": "The counts put no limit on one side of the estimate; that limit is blank.",
    "implausible_fit": (
        "The fit needs a survey life that salmon do not have, or less than half or more than "
        "twice the one given. Do not use this estimate."
    ),
    "far_from_trapezoid": (
        "The estimate is under a third of the trapezoid or over four times it. Look at the counts "
        "before using either."
    ),
    # Pooling
    "not_pooled": (
        "No other season of this species saw fish, so there is nothing to pool with. This is the "
        "state-space estimate."
    ),
    "odd_season": (
        "This run's timing or length is far from the stream's usual one. It was given little say "
        "in the other seasons' estimates, and they little in its own. Check its dates."
    ),
    "early_in_run": (
        "Under a quarter of the run is thought to have arrived by the last survey. The estimate "
        "rests mostly on when the fish came in other years."
    ),
    "covariate_gap": (
        "A covariate has no value on some of this season's days, and was given no effect on them. "
        "The report names the days."
    ),
    # Totals and trends
    "streams_filled": (
        "Some streams have no estimate for this season. Each was filled in from its usual share of "
        "the others, with the uncertainty of that."
    ),
    "streams_missing": (
        "The streams with no estimate for this season usually hold over half of the fish, or share "
        "too few seasons with the others to be filled in. The total is left blank."
    ),
    "few_seasons": "There are fewer than four seasons with an estimate, too few for a trend.",
    "short_record": (
        "The seasons span fewer years than the threshold does, so the chance of a decline assumes "
        "that the same rate goes on."
    ),
    # Populations
    "not_converged": (
        "The sampler's chains disagree, gave too few independent draws or lost their way, even on "
        "a second try. Do not use this fit. It is given no rank."
    ),
    "refit_not_converged": "A refit with years held out did not converge, so there is no rank.",
    "few_broods": "There are fewer than 15 broods, so the curve leans on its priors.",
    "capacity_unbounded": (
        "The data show little crowding. The upper limits of the capacity and of the spawners at "
        "maximum yield come largely from the prior."
    ),
    "may_not_replace": (
        "There is over a 5% chance that the population cannot replace itself even when it is "
        "small. It would then sustain no harvest."
    ),
}

FIT_FLAGS = frozenset(
    {
        *("search_failed", "searches_disagree", "noisy_fit", "poor_fit", "open_interval"),
        *("implausible_fit", "far_from_trapezoid"),
    }
)
"""Those that put the fit itself in doubt."""
