# %% tags=["parameters"]
folder = "results/validation/scoreboard"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.validation.passage import gaps_table
from spawnest.studies.validation.scoreboard.summary import scoreboard_table

# %% [markdown]
# These are real surveys of runs whose total was also measured. The method `recommended` and an
# agency's spreadsheet get the same counts and the same known seasons, and each estimates the totals
# that were hidden from it.
#
# **Error** is the root mean square of log(estimate / truth), and **bias** is its mean. **Coverage**
# is the share of intervals that contain the truth, and a blank counts as a miss. **Width** is the
# mean of log(upper / lower). The **interval score** adds a penalty for each miss, so a lower score
# is better. Each ± is a bootstrap standard error over seasons. The last row has the geometric mean
# of six ratios, and the coverage of all the cases of those sets.
#
# ## No known season
#
# The spreadsheet uses the trapezoid with typical values, or two fish for each redd.

# %%
show(scoreboard_table(Path(folder), "none"))

# %% [markdown]
# ## The stream's other seasons known
#
# The spreadsheet multiplies the peak count, or the sum of the redds, by the mean factor of the
# known seasons. With carcasses, it takes the peak of live fish plus all carcasses so far. A series
# of over six seasons is hidden a sixth at a time. No pink salmon stream has three seasons, so those
# streams share their known seasons.

# %%
show(scoreboard_table(Path(folder), "others"))

# %% [markdown]
# ## Three known seasons
#
# The three are drawn at random three times, so a season can be a case more than once.

# %%
show(scoreboard_table(Path(folder), "three"))

# %% [markdown]
# ## Weirs with gaps
#
# Days are taken out of whole runs at Alaskan weirs, and the method `passage` fills them. The
# agencies draw a straight line across a flood, and divide by the usual share of the run after a
# late start or an early end. That needs other years, which they have in every row. None of these
# streams was used to choose the model's constants. Here each ± comes from resampling streams.

# %%
show(gaps_table(Path(folder)))

# %% [markdown]
# ## Who collected the data
#
# The weirs' counts are from the Alaska Department of Fish and Game, through the State of Alaska's
# Salmon and People project.
# The pink salmon, McDonald Lake and Kuskokwim data are from the Alaska Department of Fish and Game,
# and the kokanee from the Province of British Columbia. Askey (2023) compiled the pink salmon and
# the kokanee. Clear Creek is from the US Fish and Wildlife Service (CC BY), and Mill Creek from the
# California Department of Fish and Wildlife.
