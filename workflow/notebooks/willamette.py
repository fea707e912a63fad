# %% tags=["parameters"]
folder = "results/population/willamette"

# %%
from pathlib import Path

from spawnest.reports.blocks import Table
from spawnest.reports.kernel import show
from spawnest.studies.willamette.report import WillametteReport

report = WillametteReport(Path(folder))

# %% [markdown]
# This page refits the integrated population model of Scheuerell (2019) to natural-origin Chinook of
# the Willamette River, 1999 to 2017. The fish data are from the Oregon Department of Fish and
# Wildlife and the flows from the US Geological Survey. Intervals are 95%. The numbers are in
# parameters.csv and models.csv.
#
# ## The report's claims and our results
#
# Our values are from the fits with MA(1) errors, as in the author's code. The report gives no Monte
# Carlo errors, so we take them to be as large as ours. We compute no Monte Carlo error for LOOIC,
# so the rule cannot judge Table 1. Its values stand beside ours, and its ranking is compared below.

# %%
show(*report.claims())

# %% [markdown]
# ## The report's figures and tables

# %%
exhibits = [
    ("Figure 1", "The Ricker curve", "Redrawn"),
    ("Figures 2 to 6", "Spawners, recruits, flow and process errors of model 25", "Redrawn"),
    ("Figure S1", "Correlations of the flow metrics", "Redrawn, as the last figure"),
    ("Table 1", "The comparison of the 33 models", "Redrawn"),
]
show(Table(["In the report", "What it shows", "Here"], exhibits))

# %% [markdown]
# ## Does flow matter?

# %%
show(*report.verdict())

# %% [markdown]
# ## The report's best model
#
# Model 25 lets productivity depend on the highest flow from February to April of the year in which
# the smolts leave. The report describes AR(1) process errors, but its code passes on only the last
# innovation, which is MA(1). The published values should therefore be compared with the MA(1)
# column. The figures also show the MA(1) fit. Productivity and capacity are at the median flow. Our
# capacity is 0 in draws whose productivity is under 1.

# %%
show(*report.beside_published())
show(*report.figures())

# %% [markdown]
# ## Table 1: the ranking of the models
#
# The rows are in the published order, and p is the effective number of parameters. The
# leave-one-out information criterion (LOOIC) uses importance sampling to approximate how a fit
# would change without one observation. Here nearly every observation has its own latent states, so
# the fit can change too much for that approximation. A separate rerun of the author's code did not
# reproduce the ranking. The LOOIC of the last row was published as 481.9, and the rerun gave
# 342.9. For the model with no flow, the values were 343.6 and 397.

# %%
show(report.table_1())
show(*report.ranking())

# %% [markdown]
# ## A comparison by refitting
#
# Each model is refitted five times, without the counts and ages of three years in a row, and is
# scored on the counts that it did not see. Together the blocks cover 2003 to 2017. A metric is
# favoured if its gain over the model with no flow passes a one-sided test at 5%, with a Bonferroni
# correction for the 32 metrics. With so few years, only a strong effect could pass, so a failure
# does not prove that flow has no effect.

# %%
show(report.gains())

# %% [markdown]
# ## Is there a second mode?
#
# Chains start far apart in phi and in both variances. If the chains stayed in different modes, the
# outlines below would differ, and R-hat would flag the fit. In a rerun of the author's code in
# JAGS, the draws of phi were concentrated near 1 in the model with no flow.

# %%
show(report.modes())

# %% [markdown]
# ## The flow metrics

# %%
show(report.correlations())
