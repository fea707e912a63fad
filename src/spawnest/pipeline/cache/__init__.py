"""The cache: decide which stored results can be kept, and which must be computed again.

Snakemake runs a job again when its inputs or parameters change. One parameter of every job is the
fingerprint of its code and libraries (see `spawnest.fingerprints`). The modules here add the rest:

- `job_records` keeps a checksum of each file that a job wrote, so that a damaged file is noticed.
- `stages` lets a job skip those of its tasks whose keys have not changed.
- `forcing` tells such a job when the user has asked Snakemake to compute everything again.
- `safety_copies` puts back the results of a job that fails.
- `outdated` moves results that no longer fit the project to results/outdated/.

workflow/rules/cache.smk connects these modules to the rules.
"""
