# For a SLURM cluster: spawnest run -- --profile workflow/profiles/slurm
executor: slurm
jobs: 100
slurm-jobname-prefix: spawnest
# Each retry asks for twice the memory and time, and goes on from the season that it had reached.
# The small steps that read your files run on this machine, and are never tried again.
retries: 2
local-cores: 2
keep-going: true
rerun-incomplete: true
# A shared disk may take a while to show what another node wrote.
latency-wait: 60
# The trigger `code` is left out, because it reacts to the time of a script, and so to a comment.
# Every rule has the fingerprint of its code among its parameters.
rerun-triggers: [mtime, params, input]
