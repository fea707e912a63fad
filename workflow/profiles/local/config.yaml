# `spawnest run` uses this profile unless it is given another.
cores: all
# If one job fails, the other jobs go on.
keep-going: true
# A job that was interrupted is run again without an error.
rerun-incomplete: true
# The trigger `code` is left out, because it reacts to the time of a script, and so to a comment.
# Every rule has the fingerprint of its code among its parameters.
rerun-triggers: [mtime, params, input]
# The default scheduler starts a solver before each job, which these similar jobs do not need.
scheduler: greedy
