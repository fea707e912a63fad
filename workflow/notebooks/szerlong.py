# %% tags=["parameters"]
folder = "results/studies/szerlong"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.szerlong.report import SzerlongReport

report = SzerlongReport(Path(folder))

# %% [markdown]
# This page reproduces the simulations of Szerlong and Rundio (2008). Fish arrive along a gamma
# curve with shape r and rate λ, and die at the rate θ0 + θ1 t on day t. These four parameters and
# the escapement are fitted to eight counts, with no survey life given. Each ± is a Monte Carlo
# standard error. The numbers are in grid.csv and table.csv.
#
# ## Figures 1 and 2: is the Poisson fit biased?
#
# Counts are simulated with a detection that varies, and fitted as Poisson, in 60 combinations of
# escapement, detection and θ1. The paper's plots were not available, so ours are compared with what
# its text says of them.

# %%
show(report.pattern())

# %% [markdown]
# We do not reproduce one of the paper's statements. The paper finds little bias under constant
# mortality at the highest detection and escapement. Here the median θ0 stays at 0 there too, and
# escapement stays far too high. Eight weekly counts end before such slow deaths have emptied the
# stream, so very different parameters fit almost equally well. The result of a search then depends
# on its starting values and its bounds. The paper gives neither. The large errors in the bottom row
# of Figure 2 also come from this flat likelihood.

# %%
show(report.mortality("Figure 1. Fitted mortality starts too low and rises too fast."))
show(report.bias("main", "Figure 2. The paper shows the panels for 350 and 1,400 fish."))
show(report.bias("rough", "The same, with a detection that varies more: alpha + beta = 40."))

# %% [markdown]
# ## Table 2: how precise is one fit?
#
# Series are simulated from the paper's fit to the Noyo River, and fitted again. The CV is the
# standard deviation over the median. The bias is the median's distance from the value simulated.

# %%
show(report.table_2())
show(report.correlations())

# %% [markdown]
# The paper's θ0 is under 1e-9 at every percentile, so its search seems never to have left its
# starting value. Our search does leave it, which lengthens the upper tail of escapement and changes
# the correlations. With θ0 held at 0, we reproduce the paper's two strong correlations.
#
# ## What the paper leaves open
#
# - **The survey days.** The paper had eight surveys, about a week apart. Here they are days 0, 7
#   ... 49.
# - **How much detection varies.** Here the beta distribution has alpha + beta = 428, which gives
#   the variance of the paper's three measured detections.
# - **The grid** is not given in the paper's text. We use 350 to 1,400 fish, detections of 0.2 to
#   0.8, and θ1 of 0, 0.0015 and 0.003.
# - **Bounds.** Here mortality stays between 0 and 1 a day throughout the surveys, so θ1 may be
#   negative. Each fit is started from three different values of survey life.

# %%
show(report.choices())

# %% [markdown]
# ## What cannot be redrawn
#
# The Noyo River counts are not public, so Table 1 and Figures 3 to 5 cannot be reproduced. To fit
# your own counts, use `spawnest estimate --method szerlong`.
#
# Szerlong, R. G. and D. E. Rundio. 2008. A statistical modeling method for estimating mortality and
# abundance of spawning salmon from a time series of counts. *Canadian Journal of Fisheries and
# Aquatic Sciences* 65: 17-26.
