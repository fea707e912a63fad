rule join_kinds:
    """Fit the joint model to all of a species' kinds of count, where a season has several."""
    input:
        fits_of_each_kind,
        plan=PLAN,
    output:
        "results/{subfolder}batches/joint/{pool}.json",
    log:
        "logs/{subfolder}join_kinds/{pool}.log",
    benchmark:
        "logs/{subfolder}join_kinds/{pool}.tsv"
    params:
        tasks=task_keys(Step.JOIN),
    threads: 1
    resources:
        **needs_of(Step.JOIN),
    script:
        "../scripts/run_tasks.py"
