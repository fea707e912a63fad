# %% tags=["parameters"]
folder = "results/studies/controls"

# %%
from pathlib import Path

from spawnest.reports.markup import show
from spawnest.studies.controls import report as controls

# %% [markdown]
# The default model was fitted to eight simulated seasons, half of them incomplete, with one
# setting changed at a time and several seeds. Each fit is compared with a reference fit of the
# same season that had about forty times the work.
#
# **Shortfall** is how far the best search's log-likelihood lies below the reference's. **Estimate**
# and **Limits** are root mean square distances from the reference's, and **Bias** is the
# estimate's mean distance. The reference has a little error of its own, which is included.

# %%
show(controls.findings(Path(folder)))

# %% [markdown]
# ## The settings
#
# IF2 runs `iterations` passes of `particles` from each of `starts`, which are scattered by
# `start_spread`. Its random walk begins at the size `walk` and ends at `cooling` times that. The
# spread and the walk are in units of each parameter's uncertainty. Each end point, and each of the
# `profile_points`, is scored by `replicates` filters of `scoring_particles`. A fit whose Monte
# Carlo error is over its `tolerance` works harder, up to `retries` times.

# %%
show(controls.efforts())
