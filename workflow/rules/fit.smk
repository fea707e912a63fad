rule search_likelihood:
    """Search for the maximum of the likelihood by iterated filtering (IF2), from many starts."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/{method}-searches.json",
    log:
        "logs/{subfolder}search_likelihood/{method}-{batch}.log",
    benchmark:
        "logs/{subfolder}search_likelihood/{method}-{batch}.tsv"
    params:
        tasks=task_keys(Step.SEARCH),
    priority: 1
    threads: 1
    resources:
        **needs_of(Step.SEARCH),
    script:
        "../scripts/run_tasks.py"


rule rescore_searches:
    """Estimate the likelihood at the end of each search, with several ordinary particle filters."""
    input:
        rules.search_likelihood.output,
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/{method}-scores.json",
    log:
        "logs/{subfolder}rescore_searches/{method}-{batch}.log",
    benchmark:
        "logs/{subfolder}rescore_searches/{method}-{batch}.tsv"
    params:
        tasks=task_keys(Step.RESCORE),
    priority: 1
    threads: 1
    resources:
        **needs_of(Step.RESCORE),
    script:
        "../scripts/run_tasks.py"


rule profile_escapement:
    """Profile the likelihood over total escapement, and take the estimate from the profile."""
    input:
        rules.rescore_searches.output,
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/{method}-profiles.json",
    log:
        "logs/{subfolder}profile_escapement/{method}-{batch}.log",
    benchmark:
        "logs/{subfolder}profile_escapement/{method}-{batch}.tsv"
    params:
        tasks=task_keys(Step.PROFILE),
    priority: 1
    threads: 1
    resources:
        **needs_of(Step.PROFILE),
    script:
        "../scripts/run_tasks.py"
