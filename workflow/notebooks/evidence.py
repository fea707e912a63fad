# %% tags=["parameters"]
folder = "results/validation/evidence"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.validation.evidence import report

# %% [markdown]
# Each row gives the default model, or the pooled model, one kind of evidence. It is compared with
# the trapezoid on the same seasons. **Error** is the root mean square of log(estimate / truth), and
# **bias** is its mean. **Median error** is the median size of that log, so a few very bad seasons
# do not decide it. **Coverage** is the share of intervals that contain the true escapement. Each ±
# is a bootstrap standard error over whole streams, or over years where there is only one stream.
# Seasons in which no survey saw a fish are counted under **no fish** and are not scored. A
# **blank** season saw fish but got no estimate. Every fit is at `quick` effort.

# %%
show(report.accuracy_table(Path(folder)))

# %% [markdown]
# ## The seasons
#
# Designs A and B simulate surveys of real daily passage at Alaskan weirs and sonars (Alaska
# Department of Fish and Game, compiled by the State of Alaska's Salmon and People project). They
# use only locations that set no prior. Surveys are planned from the stream's other years.
#
# - In **design A**, survey life and detection are each known to 10%. Its surveys are **weekly**, or
#   weekly but **stopped** at the usual peak, or **sparse**: one to three surveys near that peak.
# - **Design B** is weekly. Survey life and detection are borrowed, and are wrong by about 27% and
#   25%. Its surveys also find and remove carcasses, at rates that the model is not told.
# - The **real** series are from Prince William Sound (Alaska Department of Fish and Game) and
#   Middle Vernon Creek (Province of British Columbia), as compiled by Askey (2023). Each pink
#   salmon season borrows the mean survey life and detection of the other streams. The 14 seasons on
#   foot were walked daily. They are thinned to one walk a week, once for each of several weekdays.
#   The kokanee borrow the survey life of sockeye and the pink salmon's detection on foot.
#
# ## How uncertain is a borrowed value?
#
# This table shows the coverage of the trapezoid's interval on the real series. The narrow CVs are
# 0.2 for survey life and 0.15 for detection. The wide ones are 0.27 and 0.25, or 0.27 and 0.4 from
# the air.

# %%
show(report.borrowed_values_table(Path(folder)))

# %% [markdown]
# ## Wrong counts, residents and fish that leave alive
#
# **Flagged** is the share of seasons with the flag `odd_count`. It should be high where one count
# was multiplied by ten, and low elsewhere. That count is the one nearest to half the highest count.
# The residents are a quarter as many as the fish at the peak of the run. A **move** is the change
# from the estimate of the same season without the wrong count, the residents or the fish that leave
# alive. Every fit is in estimates.csv.

# %%
show(report.changed_seasons_table(Path(folder)))
