"""The code of every flag that a result can carry, with the explanation that users are shown."""

FLAGS: dict[str, str] = {
    # The surveys
    "bad_row": (
        "A row of this season has an error, so the season is left blank. The warning about the "
        "survey file names the row and says how to correct it."
    ),
    "no_fish": "No survey saw a fish, so there is no run for a model to fit.",
    "single_survey": "There was only one day of surveys, so the length of the run is unknown.",
    "few_surveys": "There were fewer than five days of surveys, so the run's shape is uncertain.",
    "no_rise": "The first count was over a third of the highest, so the run's start was missed.",
    "no_tail": "The last count was over a third of the highest, so the run's end was missed.",
    "peak_first": "The first count was the highest. The run may have peaked before surveys began.",
    "peak_last": (
        "The last count was the highest. The run may have gone on growing, and the estimate "
        "depends on how long runs usually last."
    ),
    "long_gap": (
        "Two surveys were further apart than the survey life, so fish could have come and gone "
        "unseen."
    ),
    "low_coverage": "A survey covered under 80% of the spawners, and was scaled up for the rest.",
    "reach_skipped": (
        "A reach was missed on at least one day, or all season. The warning about the survey file "
        "names the day and says how it was handled."
    ),
    "repeat_counts": "A day has more than one count. They are treated as repeats, not added up.",
    "stray_date": "A date lies far from its neighbours and may be mistyped.",
    "odd_count": (
        "One count cannot be right unless fish vanished much faster than the survey life allows. "
        "The state-space and pooled estimates leave it out, and the other methods use it. Check "
        "the count on the date that the warning names."
    ),
    "survey_left_out": "An analyst decided to leave out a survey. The record gives the reason.",
    "stated_empty": (
        "An analyst stated when the stream was empty, and that day is used as a count of zero. The "
        "record gives the reason."
    ),
    # What was assumed
    "detection_assumed": (
        "No detection was given for some surveys, so every fish was assumed to be seen. If fish "
        "were missed, the estimate is too low."
    ),
    "detection_sd_assumed": (
        "Detection had no stated uncertainty, so one was assumed. By default it is an SD of 25% "
        "of the detection, or 40% from the air."
    ),
    "survey_life_assumed": (
        "No survey life was set for this season, so the project's fallback was used. If the true "
        "survey life is longer, the estimate is too high by the same factor."
    ),
    "survey_life_sd_assumed": (
        "Survey life had no stated uncertainty, so one was assumed. By default it is an SD of "
        "27% of the life."
    ),
    "survey_life_typical": (
        "The survey life is a typical value for the species. It is not a measurement of this "
        "stream, so the interval is wide."
    ),
    "detection_typical": (
        "The detection is a typical value for this kind of survey. It is not a measurement of "
        "this stream, so the interval is wide."
    ),
    # The fit
    "index_only": "This is an index of the run's size, not the number of fish that spawned.",
    "no_curve": "The counts do not rise and fall enough for this method to fit its curve.",
    "too_few_to_fit": "There are too few days of surveys to fit this method's curve.",
    "mortality_only": (
        "No detection was given, so this method estimates mortality and survey life but not "
        "escapement."
    ),
    "start_assumed": (
        "Fish were present at the first survey, so the first day of the run was chosen from a few "
        "candidate days."
    ),
    "no_interval": "There are too few surveys, or known seasons, for an interval.",
    "search_failed": "No search found parameters that could have produced these counts.",
    "searches_disagree": (
        "The best searches ended at clearly different likelihoods, so the best fit may have been "
        "missed. Try a higher effort."
    ),
    "noisy_fit": (
        "The Monte Carlo error is larger than this effort allows, even after extra computing. "
        "Another seed could change the estimate or its limits. Try a higher effort."
    ),
    "poor_fit": (
        "Counts simulated from the fit do not resemble the real ones: at least one count is too "
        "far from the fitted run. Check that survey. This flag does not catch every wrong count."
    ),
    "open_interval": "The counts put no limit on one side of the estimate; that limit is blank.",
    "implausible_fit": (
        "The fitted survey life is not realistic for salmon, or is less than half or more than "
        "twice the one given. Do not use this estimate."
    ),
    "far_from_trapezoid": (
        "The estimate is under a third of the trapezoid estimate, or over four times it. Look at "
        "the counts before using either."
    ),
    "carcass_floor": (
        "The surveys found more new carcasses than the live counts can explain, so the carcasses "
        "set the estimate. The survey life or the detection is probably too high."
    ),
    "no_carcass_counts": (
        "This index needs counts of carcasses, and the season has none of the kind that it uses."
    ),
    "no_known_seasons": (
        "This method needs a season of the same stream whose escapement is known, and there is "
        "none."
    ),
    # Redds
    "no_live_counts": "This method needs counts of live fish, and the season has only redds.",
    "no_redd_counts": "This method needs counts of redds, and the season has none.",
    "no_redds": "No survey found a redd.",
    "no_fish_per_redd": (
        "The redds are estimated, but the number of fish is blank. Give the spawners for each "
        "redd with --fish-per-redd, or in a project set `fish_per_redd`."
    ),
    "no_redd_life": (
        "Visible redds may be counted more than once, so they need the days that a redd stays "
        "visible. Give --redd-life. If the counts are of new redds, give --column new_redds=NAME."
    ),
    "reach_walked_once": (
        "A reach with redds was walked only once. The sum misses the redds that were dug there "
        "later. The method redds adds them, from the timing of the other reaches."
    ),
    "redd_detection_assumed": (
        "No net error was given for some reaches, so every redd was assumed to be recorded once. "
        "If redds were missed, the estimate is too low. Give --redd-detection."
    ),
    "redd_sd_assumed": (
        "The net error, the fish per redd or the redd life had no stated uncertainty, so one was "
        "assumed. It is an SD of 20% of the value, or 27% for the life."
    ),
    "sum_used": "The redds of some reach do not form a hump, so its sum is used instead.",
    "far_from_sum": (
        "The estimate is over three times the sum of the redds, so most of it is for days that "
        "had no survey."
    ),
    "fish_per_redd_corrected": (
        "The known seasons contradict the stated fish per redd and net error, so the known "
        "seasons alone turn redds into fish."
    ),
    "evidence_disagrees": (
        "The redds and the counts of fish give clearly different estimates, so the interval was "
        "widened. Check the survey life, the detection, the net error and the fish per redd."
    ),
    # Pooling
    "not_pooled": (
        "No fish were seen in any other season of this species, so there is nothing to pool with. "
        "This is the state-space estimate."
    ),
    "odd_season": (
        "This run's timing or length is far from the stream's usual one. It has little influence "
        "on the other seasons' estimates, and they have little on this one. Check its dates."
    ),
    "early_in_run": (
        "Under a quarter of the run is thought to have arrived by the last survey. The estimate "
        "depends mostly on when the fish came in other years."
    ),
    "covariate_gap": (
        "A covariate has no value on some of this season's days, and was given no effect on them. "
        "The report names the days."
    ),
    "life_corrected": (
        "The known seasons show that the stated survey life times detection is far from the "
        "truth. The estimate uses the value that they show."
    ),
    "pool_not_converged": (
        "The chains of the pooled sampler disagree about this season. Try a higher effort before "
        "you use the estimate."
    ),
    # Totals and trends
    "streams_filled": (
        "Some streams have no estimate for this season. Each was filled in from its usual size "
        "relative to the others, and the interval includes that uncertainty."
    ),
    "streams_missing": (
        "The streams with no estimate for this season usually hold over half of the fish, or share "
        "too few seasons with the others to be filled in. The total is left blank."
    ),
    "few_seasons": "There are fewer than four seasons with an estimate, too few for a trend.",
    "short_record": (
        "The seasons span fewer years than the period of the decline threshold, so the chance of "
        "a decline assumes that the same rate continues."
    ),
    # Status and goals
    "too_few_years": (
        "There are too few years for the mean of a generation, or for a trend that the status "
        "uses. The long trend needs 15 years, and the percent change needs three generations."
    ),
    "years_missing": (
        "Some years have no number, and were left out. A mean or a trend that lacks half of its "
        "years is blank."
    ),
    "zero_replaced": (
        "A year without fish is counted as half a fish, because zero has no logarithm. Means and "
        "trends depend strongly on that choice. If the year was not surveyed, leave it blank."
    ),
    "zeros_decide": (
        "The status changes with the number that is used in place of zero, from 0.01 to 1 fish, "
        "so it is given as unknown."
    ),
    "unit_not_stated": (
        "The status depends on whether this is a whole conservation unit, so it is given as "
        "unknown. Under `status` in the configuration, set `index` to false if it is one, and to "
        "true if it is only a part. In the app, choose in the Status view."
    ),
    "generation_assumed": (
        "No generation length was given, so it is taken as 2 years for pink salmon, 3 for coho "
        "and 4 for other fish."
    ),
    "few_years_for_goal": (
        "There are fewer than ten years, so the percentiles are uncertain. With fewer than five "
        "there is no goal."
    ),
    "zero_in_goal": (
        "A year without fish is among the percentiles, and makes the contrast infinite. If the "
        "year was not surveyed, leave it blank."
    ),
    "low_contrast": (
        "The highest escapement is at most four times the lowest. In aerial or foot surveys such "
        "differences are mostly noise, so the goal may mean little."
    ),
    "high_harvest": (
        "The percentile rule is not meant for harvest rates of 40% or more. Use the population "
        "model if you can."
    ),
    "survey_type_assumed": (
        "The kind of count was not given, so it is taken to be an aerial or foot survey. For a "
        "weir, give --survey-type weir."
    ),
    # Populations
    "not_converged": (
        "The MCMC chains disagreed, gave too few effective draws or had too many divergent "
        "transitions, even on a second try. Do not use this fit. It is not ranked."
    ),
    "refit_not_converged": "A cross-validation fit did not converge, so the model is not ranked.",
    "few_broods": (
        "There are fewer than 15 broods, so the Ricker curve depends heavily on its priors."
    ),
    "capacity_unbounded": (
        "The data show little density dependence. The upper limits of the capacity and of the "
        "spawners at maximum sustained yield come largely from the prior."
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
"""The flags that mean the fit itself may be wrong."""
