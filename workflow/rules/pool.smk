def receipts_with_draws(wildcards):
    """Return the receipt of every job that gives draws, even of one that only the trends need."""
    return [receipt for receipt, job in jobs_of(wildcards).items() if job.step in WITH_DRAWS]


def stages_of_pool(wildcards):
    """Return the receipts of the seasons' draws, or of the fit of a pool's only season."""
    return jobs_of(wildcards)[f"results/{wildcards.subfolder}batches/pools/{wildcards.pool}.json"].needs


rule draw_for_pooling:
    """Sample each season's posterior separately, under priors that are broad enough for any stream."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/draws.json",
    log:
        "logs/{subfolder}draw_for_pooling/{batch}.log",
    params:
        tasks=task_keys(Step.DRAW),
    # A pool is one long job, so it should start early.
    priority: 2
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/run_tasks.py"


rule pool_seasons:
    """Fit a hierarchical model, with any covariates, to the draws of one species' seasons."""
    input:
        stages_of_pool,
        plan=PLAN,
    output:
        "results/{subfolder}batches/pools/{pool}.json",
    log:
        "logs/{subfolder}pool_seasons/{pool}.log",
    params:
        tasks=task_keys(Step.POOL),
    priority: 2
    threads: lambda wildcards: 2 if settings_in(wildcards.subfolder).covariates else 1
    resources:
        mem_mb=doubling(4000),
        runtime=doubling(120),
    script:
        "../scripts/run_tasks.py"
