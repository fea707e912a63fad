# %% tags=["parameters"]
folder = "results"

# %%
from pathlib import Path

from spawnest.reports.markup import asset, show
from spawnest.reports.stored import StoredReport

report = StoredReport(Path(folder))

# %%
show(report.overview())

# %%
show(asset("guide.html"))

# %%
show(report.studies())

# %%
show(report.provenance())

# %%
show(report.seasons())

# %%
show(report.power())
