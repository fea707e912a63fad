# `spawnest run` uses this profile unless it is given another.
cores: all
# One job's failure does not cost the others' work.
keep-going: true
# A job that was cut off is run again, not reported.
rerun-incomplete: true
