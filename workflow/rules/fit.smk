rule search_likelihood:
    """Climb the likelihood by IF2, from many starting values."""
    input:
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/{chain}-searches.json",
    log:
        "logs/{at}search_likelihood/{chain}-{batch}.log",
    params:
        data=batch_data,
        options=chosen(*SEARCH_OPTIONS),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    script:
        "../scripts/search_likelihood.py"


rule rescore_searches:
    """Score where each search ended, with replicated filters and no perturbation."""
    input:
        rules.search_likelihood.output,
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/{chain}-scores.json",
    log:
        "logs/{at}rescore_searches/{chain}-{batch}.log",
    params:
        options=chosen(*SEARCH_OPTIONS),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/rescore_searches.py"


rule profile_escapement:
    """Profile the likelihood over total escapement, and read the estimate off the profile."""
    input:
        rules.rescore_searches.output,
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/{chain}-profiles.json",
    log:
        "logs/{at}profile_escapement/{chain}-{batch}.log",
    params:
        options=chosen(*FIT_OPTIONS),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    script:
        "../scripts/profile_escapement.py"
