# %% tags=["parameters"]
folder = "results/studies/holt"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.holt import published
from spawnest.studies.holt.report import HoltReport

report = HoltReport(Path(folder))

# %% [markdown]
# This page reproduces the power study of Holt (2006). A run of 500 coho falls by 40% over ten
# years, and its timing changes from year to year. **Power** is the share of trials in which the
# surveys show, with 80% confidence, that the decline is over 30%. Each ± is a Monte Carlo standard
# error. The numbers are in power.csv, and figures.csv adds their standard errors.
#
# There are two trend tests. The **published** one (Appendix C) takes its prior from the regression
# and then weights it by the same data, which shrinks the standard error by √2. It is computed here
# in closed form, not by resampling. The **calibrated** one is the usual t test. Use the calibrated
# test to plan surveys.
#
# ## The baseline

# %%
show(report.claims(published.BASELINE))
show(report.baseline())

# %% [markdown]
# "Agrees" means that our power is within seven percentage points of a published value, or within
# two standard errors of a published bound.
#
# A **false alarm** is a trial in which the test says that the decline is steeper than it really is.
# To measure this, the test is run with the true decline as its threshold. A false alarm should
# happen 20% of the time. The thesis finds that the bias of the rate is within 3%. The state-space
# model is not in the thesis. It is much slower than the other methods, so it has fewer trials, at
# `quick` effort, with five and eight surveys.

# %%
show(report.errors())
show(report.posteriors())

# %% [markdown]
# ## Other runs and other designs
#
# These are the values given in the thesis's text. Its plots were not available for comparison.

# %%
show(report.claims(published.SENSITIVITY))

# %% [markdown]
# We reproduce the ranking of the methods, the loss of power under random spacing, and the
# trapezoid's dependence on error in survey life. We do not reproduce the following results:
#
# - **High variation in timing.** The thesis finds a large loss of power, and we find none. Eight
#   surveys 12 days apart, over 84 days, see every fish about once whenever the run comes. Power is
#   lost when a pulse is narrow enough to fall between surveys. The "high" scenario has few such
#   pulses, because the spread of its larger pulse hardly varies. We found no interpretation of
#   Table 6 that gives the thesis's 65%.
# - **Five and six surveys.** Our power is lower, especially for the likelihood AUC. The gaps are
#   then 15 to 17.5 days, longer than a fish lives, and power is very sensitive to them. The thesis
#   contradicts itself here: equation 22 spreads six surveys over 84 days, while its text calls that
#   the same as even spacing over 77. We follow the equation; Figure 11 has both. How impossible
#   draws are treated also matters, as the table of open choices shows.
# - **The peak count with fixed timing** has slightly lower power than in the thesis. When every run
#   has the same shape, its power depends on exactly when the surveys fall, and the thesis does not
#   give the day that they centre on.
# - **Under random spacing,** our likelihood AUC has more power than the mean count, which ignores
#   the dates.

# %%
levels = {"none": "None", "low": "Low", "baseline": "Baseline", "high": "High"}
timing = {n if n == "baseline" else f"timing_{n}": label for n, label in levels.items()}
show(report.scenarios("Figure 6. Low and high variation in timing cost similar power.", timing))
detection = {
    "detection_none": "Exact counts",
    "detection_low": "Detection 0.76",
    "baseline": "0.865",
    "detection_high": "0.96",
}
show(report.scenarios("Figure 7. Poisson noise in the counts hardly matters.", detection))
declines = {"decline_20": "20% decline", "decline_40": "40%", "decline_60": "60%"}
show(report.scenarios("Figure 8. At a 20% decline, every detection is a false alarm.", declines))
closer = "Figure 9. Closer contours mean that a design distinguishes declines better."
show(report.contours(closer, "decline", "Decline in ten years, %"))
lives = {
    "life_error_none": "No error in life",
    "life_error_low": "CV 0.1",
    "baseline": "0.2 (baseline)",
    "life_error_high": "0.3",
}
limited = "Figure 10. Error in each year's survey life limits the power of the trapezoid."
show(report.scenarios(limited, lives, ["trapezoid"]))
spacings = {"spacing_even": "Even over 77 days", "spacing_random": "Random", "baseline": "Baseline"}
show(report.scenarios("Figure 11. The mean count loses most power from uneven gaps.", spacings))
longer = "Figure 12. More years make up for fewer surveys."
show(report.contours(longer, "years", "Years of surveys"))

# %% [markdown]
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
#   The last row lets the real life vary, unknown to every method. The mean count and the likelihood
#   AUC then lose all their advantage over the trapezoid.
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
# ## What cannot be redrawn
#
# The thesis's 33 coho series are not public, so its Table 4 and Figures 1 and 2 cannot be
# reproduced. To rank its five run-timing models on your own counts, use `spawnest timing`.
#
# Holt, K. 2006. *Evaluation of visual survey programs for monitoring coho salmon escapement in
# relation to conservation guidelines.* Master's research project 410, Simon Fraser University.
