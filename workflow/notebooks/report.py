# %% tags=["parameters"]
folder = "results"

# %%
from pathlib import Path

from spawnest.reports.escapement import EscapementReport
from spawnest.reports.markup import show

report = EscapementReport(Path(folder))

# %%
show(report.overview())

# %% [markdown]
# ## How to read this report
#
# *Escapement* is the number of fish that came back to spawn. The **trapezoid** joins the counts
# with straight lines and divides the area under them by the survey life, the days that one fish
# can be counted. Its interval holds only the uncertainty of survey life and detection. The
# **state-space** estimate fits a run that arrives in pulses and is counted roughly. Its interval
# also holds the noise of the counts and the fish that came when nobody was looking, so it is wider
# where the surveys were few or missed an end of the run. The **pooled** estimate is the same model
# with what the other seasons of the species say about when runs come and how long they last. It
# differs most where a season's own surveys missed an end. It never borrows their size.
#
# Each season's figure has four panels:
#
# - **Fish present.** The counts, scaled up for detection and coverage, with the fitted run and its
#   band. Counts may scatter outside the band, which is for the fish and not for the counts. Where
#   the fitted run and the trapezoid part, so do the two estimates.
# - **Arrivals and deaths.** The running totals. The gap between them is the fish present, and
#   both end at the escapement.
# - **Searches.** Each line is one search for the best fit, from its own starting guess. If they
#   end together, the answer does not depend on the guess.
# - **Profile.** How well each escapement explains the counts. The estimate is the centre of
#   the curve. The interval is where the curve lies above the dashed line, and reaches further on
#   a side where the curve falls slowly.

# %%
show(report.studies())

# %%
show(report.provenance())

# %%
show(report.seasons())

# %%
show(report.power())
