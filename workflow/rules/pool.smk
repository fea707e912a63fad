def pools_of(wildcards):
    return read_plan(checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.pools)


def pool_receipts(wildcards):
    return [f"results/{wildcards.subfolder}batches/pools/{pool}.json" for pool in pools_of(wildcards)]


def draws_of_pool(wildcards):
    members = pools_of(wildcards)[wildcards.pool]
    return [
        f"results/{wildcards.subfolder}batches/{batch}/draws.json"
        for batch, names in plan_of(wildcards).items()
        if not members.keys().isdisjoint(names)
    ]


def pool_data(wildcards):
    return digest(read_plan(f"results/{wildcards.subfolder}clean/pools.json")[wildcards.pool])


rule draw_for_pooling:
    """Sample each season's posterior separately, under priors that are broad enough for any stream."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/draws.json",
    log:
        "logs/{subfolder}draw_for_pooling/{batch}.log",
    params:
        data=batch_data,
        options=chosen(*SEARCH_OPTIONS),
    # A pool is one long job, so it should start early.
    priority: 2
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/draw_for_pooling.py"


rule pool_seasons:
    """Fit a hierarchical model, with any covariates, to the draws of one species' seasons."""
    input:
        draws_of_pool,
        pools=ancient("results/{subfolder}clean/pools.json"),
    output:
        "results/{subfolder}batches/pools/{pool}.json",
    log:
        "logs/{subfolder}pool_seasons/{pool}.log",
    params:
        data=pool_data,
        options=chosen(*FIT_OPTIONS),
        covariates=chosen("covariates"),
        files=lambda wildcards: inputs_digest(settings_in(wildcards.subfolder).covariates),
    priority: 2
    threads: lambda wildcards: 2 if settings_in(wildcards.subfolder).covariates else 1
    resources:
        mem_mb=doubling(4000),
        runtime=doubling(120),
    script:
        "../scripts/pool_seasons.py"
