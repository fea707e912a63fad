# %% tags=["parameters"]
folder = "results/studies/holt"
seed = 1

# %%
from pathlib import Path

from spawnest.reports.blocks import Table
from spawnest.reports.kernel import show
from spawnest.studies.holt.example import ExampleTimings
from spawnest.studies.holt.misses import Readings
from spawnest.studies.holt.report import HoltReport

report = HoltReport(Path(folder))

# %% [markdown]
# This page repeats the power study of Holt (2006). A run of 500 coho falls by 40% over ten
# years, and its timing changes from year to year. **Power** is the share of trials in which the
# surveys show, with 80% confidence, that the decline is over 30%. Each ± is a Monte Carlo standard
# error. The numbers are in power.csv, and figures.csv adds their standard errors.
#
# There are two trend tests. The **published** one (Appendix C) takes its prior from the regression
# and then weights it by the same data, which shrinks the standard error by √2. It is computed here
# in closed form, not by resampling. The **calibrated** one is the usual t test. Use the calibrated
# test to plan surveys.
#
# The thesis's coho counts are not public. In their place we draw **the example**, which is the
# sockeye of Clemens Creek.
#
# ## The thesis's claims and our results
#
# These are the numbers in the thesis's abstract, results, discussion and tables. Its plots were not
# available, so no numbers are read from them. Our values use the published test. A row that names
# several cases gives the least favourable of them. Equal values can get different verdicts, as
# their errors differ. Where the thesis gives
# only words, the brackets say how we read them. A **point** is a percentage point of power.
# Table 8 goes in steps of one year or 2%, so its error is zero where noise cannot change the step.
#
# We chose two settings because they agree with the thesis: Table 6's baseline timing, and the
# likelihood AUC's prior on survey life. Agreement is weaker evidence where it depends on them.

# %%
show(*report.claims(seed))

# %% [markdown]
# ## Does another reading of the thesis explain the misses?
#
# Equations 22 to 24 spread three, four and five surveys over 42, 56 and 70 days, and six or more
# over 84 days, around the historic peak. We follow them, with the peak on day 319. Two things can
# then take power from the mean count. A narrow pulse of fish can pass between two surveys, if the
# gap is longer than the survey life of 12.8 days. Or a part of the run can fall outside the
# surveys. The readings below change the gaps, the dates, the pulses and the analysis.
#
# The thesis is not consistent about six surveys. Its baseline results put 95% power at seven
# surveys, and its results on spacing put it at six.
#
# The table gives power in percent, for a method and a number of surveys. A value in **bold** agrees
# with the thesis, by the rule above. The baseline with eight surveys checks that a reading keeps
# the thesis's main result. For some readings, the last column counts the agreeing cells in the top
# half of Table 8, without the slow likelihood AUC. Among many readings, one can agree by chance, so
# the study keeps reading 0.

# %%
readings = Readings(report.table)
show(*readings.findings(), readings.table())

# %% [markdown]
# ## The thesis's figures and tables

# %%
private = "The data are not public."
exhibits = [
    (
        "Figures 1 and A-1",
        "Coho counts, fitted runs and rain",
        f"{private} Drawn for the example's seasons, without rain.",
    ),
    (
        "Figure 2",
        "Counts against electrofishing",
        f"Not redrawn. {private} The example has no true numbers of fish.",
    ),
    ("Figure 3", "The steps of the simulation", "Not redrawn. It is a diagram with no results."),
    ("Figure 4", "The rate of decline in two trials", "Redrawn, with two of our trials."),
    ("Figures 5, 6, 7, 8, 10 and 11", "Power against surveys a year", "Redrawn."),
    ("Figures 9 and 12", "Power by decline and by years", "Redrawn, with cells for contours."),
    ("Tables 1 and 2", "Equations and symbols", "Not redrawn. They hold no results."),
    ("Table 3", "Survey lives from other papers", "Not redrawn. We use its mean, 12.8 days."),
    ("Table 4", "The best run-timing model", f"{private} Made for the example's seasons."),
    ("Tables 5, 6 and 7", "The scenarios", "Not redrawn. They are inputs, and we run them all."),
    ("Table 8", "What gives 80% power", "Redrawn."),
    ("Table 9", "A summary of the methods", "Not redrawn. Its four powers are among the claims."),
]
show(Table(["In the thesis", "What it shows", "Here"], exhibits))

# %% [markdown]
# ## The baseline

# %%
show(report.baseline())

# %% [markdown]
# A **false alarm** is a trial in which the test says that the decline is steeper than it really is.
# To measure this, the test is run with the true decline as its threshold. A false alarm should
# happen 20% of the time. The state-space
# model is not in the thesis. It is much slower than the other methods, so it has fewer trials, at
# `quick` effort, with five and eight surveys.

# %%
show(report.errors())
show(report.posteriors())

# %% [markdown]
# ## Other runs and other designs

# %%
levels = {"none": "None", "low": "Low", "baseline": "Baseline", "high": "High"}
timing = {n if n == "baseline" else f"timing_{n}": label for n, label in levels.items()}
show(report.scenarios("Figure 6. Variation in run timing.", timing))
detection = {
    "detection_none": "Exact counts",
    "detection_low": "Detection 0.76",
    "baseline": "Detection 0.865",
    "detection_high": "Detection 0.96",
}
show(report.scenarios("Figure 7. Noise in the counts.", detection))
declines = {"decline_20": "20% decline", "decline_40": "40% decline", "decline_60": "60% decline"}
show(report.scenarios("Figure 8. The true decline. At 20%, an alarm is false.", declines))
show(report.sweep("Figure 9. Power by true decline.", "decline", "Decline in ten years, %"))
lives = {
    "life_error_none": "No error in life",
    "life_error_low": "CV 0.1",
    "baseline": "CV 0.2",
    "life_error_high": "CV 0.3",
}
show(report.scenarios("Figure 10. Error in each year's survey life.", lives, ["trapezoid"]))
spacings = {
    "spacing_even": "Even over 77 days",
    "spacing_random": "Random",
    "baseline": "Baseline",
    "spacing_weeks": "Random weeks",
}
show(report.scenarios("Figure 11. The spacing of the surveys.", spacings))
show(report.sweep("Figure 12. Power by years of surveys.", "years", "Years of surveys"))

# %% [markdown]
# The thesis describes its random spacing in two ways, and Figure 11 has both. **Random** follows
# the methods: one survey in each equal part of 77 days. **Random weeks** follows the caption:
# the surveys fall in weeks that are picked at random. The claims use the first.
#
# ## Table 8: what it takes to reach 80%

# %%
show(report.table_8("years", "Fewest years"))
show(report.table_8("decline", "Least decline, %"))

# %% [markdown]
# ## When the number of surveys varies between years
#
# The table gives power in percent, under the published test. The thesis finds that the years with
# the fewest surveys limit the power. The last row of its Table 7 reads 3 to 6, but its text says
# that this scenario has the five surveys that the likelihood AUC needs. Both 3 to 6 and 5 to 8 are
# shown.

# %%
show(report.varying_surveys())

# %% [markdown]
# ## What the thesis leaves open
#
# - **Timing.** Tables 5 and 6 give different baseline variation. Table 6's is used.
# - **Impossible draws.** A lag below 0 is raised to 0, and a spread below 2 days to 2.
# - **The historic peak** is not given. It is taken as day 319.
# - **A year without fish** has an index of zero, which has no logarithm. We add half a fish to its
#   middle survey.
# - **The prior sd of survey life** in the likelihood AUC is not given. It is taken as 1.28 days.
#   That value was chosen because it agrees with the thesis, so the agreement is no evidence.
# - **The beta curve** runs from the first survey to the last, and starts one survey life earlier if
#   the first survey saw fish.
# - **Survey life** never really varies in the thesis; only the trapezoid is given a wrong value.
#   The last row lets the real life vary, unknown to every method.
#
# Each row changes one choice. Power is in percent, under the published test, for a method and a
# number of surveys.

# %%
choices = {
    "baseline": "As chosen",
    "timing_table_5": "Timing from Table 5",
    "timing_redrawn": "Impossible draws made again",
    "peak_day_314": "Peak on day 314",
    "peak_day_324": "Peak on day 324",
    "zeros_dropped": "Years without fish left out",
    "life_prior_narrow": "Prior sd 0.64 days",
    "life_prior_wide": "Prior sd 2.56 days",
    "true_life_varies": "Real life varies by 20%",
}
show(report.choices(choices))

# %% [markdown]
# ## Fits that failed
#
# A year whose fit fails is counted here, and its trial continues with the other years.

# %%
show(report.failures())

# %% [markdown]
# ## Run timing in the example's seasons
#
# To rank the five run-timing models on your own counts, use `spawnest timing`.

# %%
example = ExampleTimings()
show(example.figure_1(), *example.table_4())

# %% [markdown]
# Holt, K. 2006. *Evaluation of visual survey programs for monitoring coho salmon escapement in
# relation to conservation guidelines.* Master's research project 410, Simon Fraser University.
