# %% tags=["parameters"]
folder = "results/population/willamette"

# %%
from pathlib import Path

from spawnest.reports.markup import show
from spawnest.studies.willamette.report import WillametteReport

report = WillametteReport(Path(folder))

# %% [markdown]
# This refits the integrated population model of Scheuerell (2019) to natural-origin Chinook of the
# Willamette River, 1999 to 2017. The fish data are from the Oregon Department of Fish and Wildlife
# and the flows from the US Geological Survey. Intervals are 95%. The numbers are in parameters.csv
# and models.csv.

# %%
show(report.verdict())

# %% [markdown]
# ## The report's best model
#
# Model 25 lets productivity follow the highest flow from February to April of the year in which
# the smolts leave. The report describes AR(1) process errors, but its code passes on only the last
# innovation, which is MA(1). The published values belong with that column, as do the figures.
# Productivity and capacity are at the median flow. Our capacity is 0 in draws whose productivity is
# under 1, so its interval reaches lower.

# %%
show(report.beside_published())
show(report.figures())

# %% [markdown]
# ## Table 1: the published ranking does not reproduce
#
# The rows are in the published order, and p is the effective number of parameters. LOOIC guesses,
# by importance sampling, how a fit would change without one observation. Here nearly every
# observation has states of its own, so it changes too much for that guess. The ranking does not
# survive a rerun of the author's own code either: its last row, published as 481.9, came back as
# 342.9, and its model with no flow, published as 343.6, as 397.

# %%
show(report.table_1())
show(report.ranking())

# %% [markdown]
# ## A comparison by refitting
#
# Each model is refitted five times, without the counts and ages of three years in a row, and is
# scored on the counts that it did not see. Together the blocks cover 2003 to 2017. A metric is
# favoured if its gain over the model with no flow passes a one-sided test at 5%, shared among the
# 32. With so few years, only a strong effect could pass: this is no proof that flow has none.

# %%
show(report.gains())

# %% [markdown]
# ## Is there a second mode?
#
# Chains start far apart in phi and in both variances. If each kept to a mode of its own, the
# outlines below would differ, and R-hat would flag the fit. A rerun of the author's code in JAGS
# had phi piled up near 1 in the model with no flow.

# %%
show(report.modes())

# %% [markdown]
# ## The flow metrics

# %%
show(report.correlations())
