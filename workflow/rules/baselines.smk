rule compute_baselines:
    """Apply the methods that need no particle filter."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/baselines.json",
    log:
        "logs/{subfolder}compute_baselines/{batch}.log",
    benchmark:
        "logs/{subfolder}compute_baselines/{batch}.tsv"
    params:
        tasks=task_keys(Step.BASELINES),
    # This needs no compiled code, so it can run while that is being compiled.
    priority: 3
    threads: 1
    resources:
        **needs_of(Step.BASELINES),
    script:
        "../scripts/run_tasks.py"
