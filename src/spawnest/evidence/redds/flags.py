"""The flags of redds."""

from spawnest.data.flags import Flag, Rank

MEANINGS = {
    "no_redd_counts": Flag(
        "This method needs counts of redds, and the season has none.", Rank.NOTE
    ),
    "no_redds": Flag("No survey found a redd."),
    "no_fish_per_redd": Flag(
        "The redds are estimated, but the number of fish is blank. Give the spawners for each "
        "redd with --fish-per-redd, or in a project set `fish_per_redd`."
    ),
    "no_redd_life": Flag(
        "Visible redds may be counted more than once, so they need the days that a redd stays "
        "visible. Give --redd-life. If the counts are of new redds, give --column new_redds=NAME."
    ),
    "reach_walked_once": Flag(
        "A reach with redds was walked only once. The sum misses the redds that were dug there "
        "later. The model of redds adds them, if other reaches or seasons show the timing.",
        Rank.NOTE,
    ),
    "census_assumed": Flag(
        "Each reach was walked only once, and that walk is taken to be after all spawning. If it "
        "was earlier, the estimate is too low: give the usual peak of digging with --usual-peak."
    ),
    "redd_detection_assumed": Flag(
        "No net error was given for some reaches, so every redd was assumed to be recorded once. "
        "If redds were missed, the estimate is too low. Give --redd-detection.",
        Rank.NOTE,
    ),
    "redd_sd_assumed": Flag(
        "The net error, the fish per redd or the redd life had no stated uncertainty, so one was "
        "assumed. It is an SD of 20% of the value, or 27% for the life. The method redds allows "
        "much more for the fish per redd, which differs greatly between streams and years.",
        Rank.NOTE,
    ),
    "sum_used": Flag(
        "The redds of some reach do not form a hump, so its sum is used instead.", Rank.NOTE
    ),
    "far_from_sum": Flag(
        "The estimate is over three times the sum of the redds, so most of it is for days that "
        "had no survey."
    ),
    "fish_per_redd_corrected": Flag(
        "The known seasons contradict the stated fish per redd and net error, so the stated "
        "values have little effect on the estimate."
    ),
}
