# Snakemake's options for this project. They also apply to `spawnest run`.
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime, params, input]
