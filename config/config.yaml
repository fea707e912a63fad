# SpawnEst's settings. After a change, `spawnest run` recomputes only what depends on it.

# The layout of this file. Leave it as it is.
format_version: 1

# Survey files, relative to the project folder. Those from `spawnest add` are listed separately, in
# surveys/added.yaml. An entry takes that command's options: columns, where, sheet (a name or a
# list), layout, same_day, day_first, stream, species, survey_type, replace, carcasses, and the
# values under `assumptions`.
surveys:
  - file: resources/example/clemens_creek_sockeye.csv

# What is known apart from the counts. A value in a survey file is used before these.
# An entry applies to the seasons that match its species, stream, survey_type and season; leave one
# out to match all. Where entries overlap, the one that gives more of these names is used, and after
# that the later one. Names are read exactly as you type them, so 0412 needs no quotes.
# Add `reach` for a value of the redds that holds in one reach. Seasons that take a value from the
# same entry share its error. An entry takes believe_counts and the values below. A name that ends
# in _sd is a standard deviation. survey_life and detection can be `typical`, a published value.
#   survey_life       Mean days that a fish can be counted. Also survey_life_sd.
#   detection         Mean share of the fish present that is seen; 1 if not given. Also detection_sd.
#   usual_peak        The day on which the counts usually peak, as 10-25. Also usual_peak_sd.
#   residents         Fish that are in the stream all season and are not part of the run.
#   carcass_recovery  The share of the dead fish that the surveys find. Also carcass_recovery_sd.
#   leave_alive       The share of the run that leaves alive, and so leaves no carcass.
#   hatchery_share    The share of the spawners that came from a hatchery. Also hatchery_share_sd.
#   redd_detection    Redds recorded over redds dug; 1 if not given. Also redd_detection_sd.
#   redd_life         Mean days that a redd stays visible. Also redd_life_sd.
#   fish_per_redd     The spawners of both sexes for each redd. Also fish_per_redd_sd.
#   removals_above    The fish that passed, but were then caught or removed, or died before spawning. Also removals_above_sd.
assumptions:
  - stream: Clemens Creek
    species: sockeye
    survey_life: 15.5

# The survey life of seasons that get none from their file or from the entries above. Their
# estimates are flagged. With null, the run stops and names such a season. With `typical`, each
# species gets its published value.
fallback_survey_life: null

# The CV of a survey life or a detection that has no stated uncertainty. null means 0.27 for survey
# life, and 0.25 for detection, or 0.4 from the air.
assumed_survey_life_cv: null
assumed_detection_cv: null

# A table of the escapements that a weir, sonar or mark-recapture measured, such as weir.csv. Its
# columns are stream, species, season and escapement, and optionally sd and source.
known: null

# A table of sampled fish, by which each escapement is split into sexes, ages and origins.
samples: null

# Whether to use the counts of dead fish in the survey files.
carcasses: true

# With true, the models use every count of every season, even one that looks mistyped.
believe_counts: false

# The methods to show for every season. docs/methods.md lists them all. A season with redd surveys also
# gets the methods for redds. `recommended` uses all the evidence, whichever other methods are listed.
methods: [peak, mean, trapezoid, gaussian, state-space, pooled, recommended]

# The method that your agency usually reports. Its estimate stands beside the recommended one.
usual_method: trapezoid

# An analyst's decisions. Each needs a `reason`, which the report prints, and picks its seasons as
# `assumptions` do. docs/projects.md explains leave_out, empty_before, empty_after, method,
# usual_method, jacks, broodstock, jack_broodstock, other_removals and hatchery_share.
#   - {stream: Clemens Creek, leave_out: [2019-10-23], reason: The water was too muddy to count.}
#   - {stream: Clemens Creek, season: 2019, broodstock: 120, reason: From the hatchery's records.}
decisions: []

# For `hilborn`: arrivals are normal or beta; errors normal, lognormal, poisson or pseudo-poisson.
hilborn_arrivals: beta
hilborn_errors: pseudo-poisson

# For `szerlong`: poisson, binomial or beta-binomial.
szerlong_likelihood: poisson

# For the peak indices: a factor to multiply them by, or null for none.
expansion: null

# For `pooled`: columns of dated values that act on arrivals, mortality or detection. An entry also
# takes species, longest_gap, and a survey file's columns, where, sheet, day_first and stream.
#   - {file: flow.csv, column: Discharge, affects: arrivals, log: true}
covariates: []

# Tables of yearly escapements that need no surveys, such as weir counts. They add streams, and the
# years that a surveyed stream lacks. An entry also takes columns, where, sheet, stream and species.
#   - {file: weir.csv, stream: Birch Creek, species: sockeye}
escapements: []

# Tables of streams by years, with their gaps filled. Without a file, they use the project's surveys.
#   - {name: North shore coho, fill: multiplicative, zero_is_missing: true, goal: [4250, 8500]}
indices: []

# Streams to add up. All the streams of a species are added up in any case.
#   - {name: North shore, streams: [Alder Creek, Birch Creek]}
totals: []

# Escapement goals, for a stream or a total. goals.csv gives each season's chance of reaching them.
#   - {stream: Clemens Creek, species: sockeye, fish: 15000}
#   - {stream: Birch Creek, fish: [4000, 9000]}
goals: []

# How to judge the rapid status of a stream or a total; see docs/status.md. An entry takes
# generation, lower_benchmark and upper_benchmark (or population), index, smooth and extra_years.
# Set index to false for a whole conservation unit, and to true for a part of one.
#   - {stream: Clemens Creek, generation: 4, index: true}
status: []

# trends.csv gives the chance of a decline steeper than this share over this number of years.
decline: {share: 0.3, years: 10}

# The latest season is left out of trends and statuses while its surveys have not reached their usual
# end. If it is over, give a later day here, such as 2024-12-31.
as_of: null

# Populations to model with `spawnest run population`; docs/population.md has the files' forms.
#   - name: Clemens sockeye
#     escapement: {stream: Clemens Creek}   # the estimates of a stream or total; or {file: ...}
#     ages: {file: ages.csv}                # or `age: 2`, if all fish return at one age
#     harvest: {file: catch.csv}
#     covariate: {file: sea.csv, lag: 2}
populations: []

# The level of the intervals.
level: 0.9

# The seed for random numbers. Each season's random numbers come from this seed and its own name.
seed: 1

# quick, standard or thorough. More effort takes longer and leaves less Monte Carlo error.
effort: standard

# A full report draws each season's fit and finds each series' power, which takes as long again as
# the fits. A brief report leaves these out. auto means full up to 200 seasons, and brief for more.
detail: auto

# summary or full. The web page full-report.html is always written too.
report: summary

# A Word file whose styles, header and footer the Word reports get.
template: null
