POOL_CODE = source_digest("kernels", "models", "inference", "estimators", "reading")


def pools_of(wildcards):
    return read_plan(checkpoints.clean_surveys.get(at=wildcards.at).output.pools)


def pool_receipts(wildcards):
    return [f"results/{wildcards.at}batches/pools/{pool}.json" for pool in pools_of(wildcards)]


def draws_of_pool(wildcards):
    members = pools_of(wildcards)[wildcards.pool]
    return [
        f"results/{wildcards.at}batches/{batch}/draws.json"
        for batch, names in plan_of(wildcards).items()
        if not members.keys().isdisjoint(names)
    ]


def pool_data(wildcards):
    return digest(read_plan(f"results/{wildcards.at}clean/pools.json")[wildcards.pool])


rule draw_for_pooling:
    """Draw each season's parameters by itself, under priors broad enough for any stream."""
    input:
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/draws.json",
    log:
        "logs/{at}draw_for_pooling/{batch}.log",
    params:
        data=batch_data,
        options=chosen(*SEARCH_OPTIONS),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    script:
        "../scripts/draw_for_pooling.py"


rule pool_seasons:
    """Join the draws of one species' seasons in a hierarchy, with any covariates."""
    input:
        draws_of_pool,
        pools=ancient("results/{at}clean/pools.json"),
    output:
        "results/{at}batches/pools/{pool}.json",
    log:
        "logs/{at}pool_seasons/{pool}.log",
    params:
        data=pool_data,
        options=chosen(*FIT_OPTIONS),
        covariates=chosen("covariates"),
        files=lambda wildcards: inputs_digest(settings_at(wildcards.at).covariates),
        code=POOL_CODE,
    threads: lambda wildcards: 2 if settings_at(wildcards.at).covariates else 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(120),
    script:
        "../scripts/pool_seasons.py"


rule find_trends:
    """Add up the streams, and find each record's trend and its chance of reaching a goal."""
    input:
        pool_receipts,
    output:
        trends="results/{at}trends.csv",
        totals="results/{at}totals.csv",
        goals="results/{at}goals.csv",
        effects="results/{at}effects.csv",
        details="results/{at}trends.json",
    log:
        "logs/{at}find_trends.log",
    params:
        settings=chosen("totals", "goals", "decline", "level", "seed"),
        code=source_digest("population"),
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    script:
        "../scripts/find_trends.py"


rule render_trends:
    """Show every record's trend on one page."""
    input:
        "results/trends.json",
    output:
        "results/trends/report.html",
    log:
        "logs/render_trends.log",
    params:
        code=source_digest("reports", "studies"),
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/render_trends.py"
