# %% tags=["parameters"]
folder = "results/validation"

# %%
from pathlib import Path

from spawnest.reports.kernel import show
from spawnest.studies.validation.evidence.report import accuracy_table
from spawnest.studies.validation.report import ValidationReport

report = ValidationReport(Path(folder))

# %% [markdown]
# Every method was run on seasons whose true escapement is known. Each method was told that survey
# life and detection are each uncertain by 10%. **Error** is the root mean square of log(estimate /
# truth), so 0.2 is about 20%; **bias** is its mean. **Coverage** is the share of intervals that
# contain the true escapement. The **interval score** is an interval's width on the log scale, plus
# a penalty if it misses the true value. A lower score is better. Each ± is a bootstrap standard
# error over whole series.
#
# ## The state-space estimate beside the trapezoid

# %%
show(*report.headline())

# %% [markdown]
# ## The seasons
#
# - **pink**: eleven aerial series in Prince William Sound, with weir counts, by the Alaska
#   Department of Fish and Game. **kokanee**: six ground series in Middle Vernon Creek, by the
#   Province of British Columbia. Both were compiled by Askey (2023). With so few series,
#   differences in error under about 0.03 may be due to chance.
# - **passage**: real daily weir passage of Chilkoot sockeye and Hugh Smith coho (Alaska Department
#   of Fish and Game), with simulated lives and surveys.
# - **skewed**, **pulses**, **freshets**, **long**: simulated runs of 50 to 500,000 fish that are
#   skewed, arrive in two to four pulses, arrive after rain, or last three to five months.
#   **simulated** is these and passage together.
#
# In all the simulations, survey life shortens by up to half through the run, there are 3 to 15
# surveys, and detection varies between surveys by 10% to 50%. The true survey life and detection
# differ from the values given to the methods, with the same uncertainty that the methods are given.
# No simulation uses the default model. The default model's priors were chosen on these scenarios
# under another seed, except for **long**, **gap** and **dense**, which are therefore the stricter
# test.
#
# - **whole**: every survey of a real series. In a simulation, 0.5% to 5% of the fish-days lie
#   beyond each end of the surveys.
# - **incomplete**: a whole season cut to the surveys that saw the first 55%, the first 75% or the
#   last 65% of the fish counted.
# - **early**: surveys start well before the fish, and stop when nearly all have arrived.
# - **ragged**: surveys cover a period that only roughly matches the run.
# - **gap**: no survey sees the middle half of the run. **dense**: 20 to 56 surveys.
#
# ## Against the weirs

# %%
show(report.weirs())

# %% [markdown]
# ## Pooling
#
# Each season in turn is stopped at **mid-run**, after the surveys that saw the first 55% of the
# fish counted, and pooled with the whole seasons of its stream. The **streams** are eight years of
# real weir passage each, with simulated lives and surveys. The kokanee are six years of one stream.
# The pink series are different streams, most with one or two years, so pooling them adds little
# information.

# %%
show(report.pooling())

# %% [markdown]
# Below, simulated streams of eight years respond to three covariates at once, or to none. An effect
# is on the log of a rate, for one standard deviation of its covariate. Where the true effect is
# zero, an interval should exclude zero no more often than its level allows. Other streams decline
# by 40% in ten years.

# %%
show(report.known_effects())

# %% [markdown]
# ## Carcasses, known seasons and usual timing
#
# These rows are from surveys simulated over real runs that set no prior, and from the real series
# with survey lives and detections borrowed from other streams. [Their own
# report](evidence/report.html) describes the seasons, and has more checks.

# %%
show(accuracy_table(Path(folder) / "evidence"))

# %% [markdown]
# ## Beside the published values
#
# Millar, McKechnie and Jordan (2012) list three estimates for each pink series. The trapezoid and
# the Gaussian AUC have no settings to choose. The settings behind their likelihood AUC are not
# known here. Of the eight pairs of curve and errors that `hilborn` offers, its default is the one
# whose estimates lie closest to theirs.

# %%
show(report.published())

# %% [markdown]
# ## The default's checks on itself

# %%
show(*report.self_checks())

# %% [markdown]
# ## Every method
#
# Simulated seasons are fitted at `quick` effort. Szerlong's method and the 2017 model also use
# `quick` effort. They are slow, so they are run only on the real series and the first few simulated
# seasons. The peak and mean counts are indices and are not meant to equal the escapement. A ratio
# to the trapezoid uses the seasons in which the method gave a number. The scores are in
# figures.csv, and every fit is in estimates.csv.

# %%
show(*report.every_method())
