# %% tags=["parameters"]
folder = "results/studies/szerlong"

# %%
from pathlib import Path

from spawnest.reports.blocks import Table
from spawnest.reports.kernel import show
from spawnest.studies.szerlong.example import ExampleFits
from spawnest.studies.szerlong.report import SzerlongReport

report = SzerlongReport(Path(folder))

# %% [markdown]
# This page repeats the simulations of Szerlong and Rundio (2008). Fish arrive along a gamma
# curve with shape r and rate λ, and die at the rate θ0 + θ1 t on day t. These four parameters and
# the escapement are fitted to eight counts, with no survey life given. Each ± is a Monte Carlo
# standard error. The numbers are in grid.csv and table.csv.
#
# ## The paper's claims and our results
#
# These are the numbers in the paper's results and tables. Its abstract has none. Its plots were not
# available, so Figures 1 and 2 are compared with what the text says of them. Where the text gives
# only words, the brackets say how we read them. A **cell** is one of 60 combinations of escapement,
# detection and θ1, and its fitted value is the median over its simulated series.

# %%
show(*report.claims())

# %% [markdown]
# ## Does another reading of the paper explain the misses?
#
# The paper leaves these things open.
#
# - **The survey days.** It had eight surveys, about a week apart, in a season from December to
#   February. We use days 0, 7 ... 49, and also try shorter and longer gaps. If the surveys end
#   before slow deaths have emptied the stream, very different parameters can fit equally well.
# - **How much detection varies.** Our beta distribution has alpha + beta = 428, which gives the
#   variance of the paper's three measured detections. We also try more variation.
# - **The grid.** We use 350 to 1,400 fish, detections of 0.2 to 0.8, and θ1 of 0, 0.0015 and 0.003.
# - **The likelihood of Table 2.** Its caption names equation 7, but the methods speak of a Poisson
#   model. We use the Poisson fit, and also try equation 7.
# - **The search.** The paper gives no starting values or bounds. We start each fit from three
#   survey lives, and keep mortality between 0 and 1 a day, so θ1 may be negative. The paper's θ0 is
#   under 1e-9 at every percentile, as if its search never left zero. We also try θ0 held at 0.
#
# The first table gives the claims on Figures 1 and 2 under each choice. A value in **bold** agrees
# with the paper. The second table gives Table 2's escapement.

# %%
show(report.pattern(), report.choices(), report.best_choice())

# %% [markdown]
# ## The paper's figures and tables

# %%
private = "The data are not public"
exhibits = [
    ("Figure 1", "Fitted mortality in the simulations", "Redrawn."),
    ("Figure 2", "Bias of escapement in the simulations", "Redrawn, with cells for contours."),
    ("Figure 3", "Daily counts at the weir", f"Not redrawn. {private}; the example has no weir."),
    ("Figure 4", "Longevity of tagged fish", f"Not redrawn. {private}; the example has no tags."),
    ("Figure 5", "Counts and fitted curves", f"{private}. Drawn for the example's seasons."),
    ("Table 1", "The fits to the Noyo River", f"{private}. Made for one season of the example."),
    ("Table 2", "The precision of one fit", "Redrawn."),
]
show(Table(["In the paper", "What it shows", "Here"], exhibits))

# %% [markdown]
# ## Figures 1 and 2: is the Poisson fit biased?
#
# Counts are simulated with a detection that varies, and fitted as Poisson. The paper's Figure 2 has
# the panels for 350 and 1,400 fish.

# %%
show(report.mortality())
show(report.bias("main", "Figure 2."))
show(report.bias("rough", "The same, with a detection that varies more: alpha + beta = 40."))
show(report.bias("furthest", "The same, with surveys 12 days apart."))

# %% [markdown]
# ## Table 2: how precise is one fit?
#
# Series are simulated from the paper's fit to the Noyo River, and fitted again. The CV is the
# standard deviation over the median. The bias is the median's distance from the value simulated.

# %%
show(report.table_2())
show(report.correlations())

# %% [markdown]
# ## Both models in the example's seasons
#
# To fit your own counts, use `spawnest estimate --method szerlong`.

# %%
example = ExampleFits()
show(example.figure_5(), *example.table_1())

# %% [markdown]
# Szerlong, R. G. and D. E. Rundio. 2008. A statistical modeling method for estimating mortality and
# abundance of spawning salmon from a time series of counts. *Canadian Journal of Fisheries and
# Aquatic Sciences* 65: 17-26.
