# %% tags=["parameters"]
folder = "results/studies/controls"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.controls import report as controls

# %% [markdown]
# The default model was fitted to eight simulated seasons, half of them incomplete, with one setting
# changed at a time and several seeds. Each fit is compared with a reference fit of the same season
# that used about forty times as much computing.
#
# **Shortfall** is how far the best search's log-likelihood lies below the reference's. **Estimate**
# and **Limits** are root mean square distances from the reference's, and **Bias** is the estimate's
# mean distance. These values include the small Monte Carlo error of the reference itself.

# %%
show(*controls.findings(Path(folder)))

# %% [markdown]
# ## The settings
#
# The search uses iterated filtering (IF2). It begins at `starts` starting points, whose spread is
# `start_spread`. From each one, it runs `iterations` passes of a particle filter with `particles`
# particles. The step size of its random walk begins at `walk`, and ends at `cooling` times that
# value. The spread and the walk are in units of each parameter's uncertainty. The likelihood is
# then estimated at the end of each search, and at each of the `profile_points`, by `replicates`
# filters with `scoring_particles` particles each. If a fit's Monte Carlo error is above
# `tolerance`, the fit is repeated with more computing, up to `retries` times.

# %%
show(controls.efforts())
