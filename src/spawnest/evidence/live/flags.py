"""The flags of counts of live fish."""

from spawnest.data.flags import Flag, Rank

MEANINGS = {
    "no_live_counts": Flag(
        "This method needs counts of live fish, and the season has none.", Rank.NOTE
    ),
    "no_fish": Flag("No survey saw a fish, so there is no run for a model to fit."),
    "peak_first": Flag(
        "The first count was the highest. The run may have peaked before surveys began."
    ),
    "peak_assumed": Flag(
        "The only survey is taken to have been aimed at the peak of the run. If it was not, give "
        "the usual day of the peak with --usual-peak."
    ),
    "long_gap": Flag(
        "Two surveys were further apart than the survey life, so fish could have come and gone "
        "unseen."
    ),
    "repeat_counts": Flag(
        "A day has more than one count. They are treated as repeats, not added up.", Rank.NOTE
    ),
    "odd_count": Flag(
        "One count cannot be right unless fish vanished much faster than the survey life allows. "
        "The models leave it out, and the simple methods use it. Check that count. The warning "
        "names its date."
    ),
    "detection_assumed": Flag(
        "No detection was given for some surveys, so every fish was assumed to be seen. If fish "
        "were missed, the estimate is too low.",
        Rank.NOTE,
    ),
    "detection_sd_assumed": Flag(
        "Detection had no stated uncertainty, so one was assumed. By default it is an SD of 25% "
        "of the detection, or 40% from the air.",
        Rank.NOTE,
    ),
    "survey_life_assumed": Flag(
        "No survey life was set for this season, so the project's fallback was used. If the true "
        "survey life is longer, the estimate is too high by the same factor.",
        Rank.NOTE,
    ),
    "survey_life_sd_assumed": Flag(
        "Survey life had no stated uncertainty, so one was assumed. By default it is an SD of 27% "
        "of the life.",
        Rank.NOTE,
    ),
    "survey_life_typical": Flag(
        "The survey life is a typical value for the species. It is not a measurement of this "
        "stream, so the interval is wide.",
        Rank.NOTE,
    ),
    "detection_typical": Flag(
        "The detection is a typical value for this kind of survey. It is not a measurement of "
        "this stream, so the interval is wide.",
        Rank.NOTE,
    ),
    "no_curve": Flag(
        "The counts do not rise and fall enough for this method to fit its curve.", Rank.NOTE
    ),
    "too_few_to_fit": Flag(
        "There are too few days of surveys to fit this method's curve.", Rank.NOTE
    ),
    "mortality_only": Flag(
        "No detection was given, so this method estimates mortality and survey life but not "
        "escapement.",
        Rank.NOTE,
    ),
    "start_assumed": Flag(
        "Fish were present at the first survey, so the first day of the run was chosen from a few "
        "candidate days.",
        Rank.NOTE,
    ),
    "poor_fit": Flag(
        "Counts simulated from the fit do not resemble the real ones: at least one count is too "
        "far from the fitted run. Check that survey. This flag does not catch every wrong count."
    ),
    "implausible_fit": Flag(
        "The fitted survey life is not realistic for salmon, or is less than half or more than "
        "twice the one given. Do not use this estimate.",
        Rank.DO_NOT_USE,
    ),
    "far_from_trapezoid": Flag(
        "The estimate is under a third of the trapezoid estimate, or over four times it. Look at "
        "the counts before using either."
    ),
}
