rule draw_for_pooling:
    """Sample each season's posterior separately, under priors that are broad enough for any stream."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/draws.json",
    log:
        "logs/{subfolder}draw_for_pooling/{batch}.log",
    benchmark:
        "logs/{subfolder}draw_for_pooling/{batch}.tsv"
    params:
        tasks=task_keys(Step.DRAW),
    # A pool is one long job, so it should start early.
    priority: 2
    threads: 1
    resources:
        **needs_of(Step.DRAW),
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
    benchmark:
        "logs/{subfolder}pool_seasons/{pool}.tsv"
    params:
        tasks=task_keys(Step.POOL),
    priority: 2
    threads: threads_of_pool
    resources:
        **needs_of(Step.POOL),
    script:
        "../scripts/run_tasks.py"
