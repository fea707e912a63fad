def fits_of_each_kind(wildcards):
    return jobs_of(wildcards)[f"results/{wildcards.subfolder}batches/joint/{wildcards.pool}.json"].needs


rule join_kinds:
    """Fit the joint model to all of a species' kinds of count, where a season has several."""
    input:
        fits_of_each_kind,
        plan=PLAN,
    output:
        "results/{subfolder}batches/joint/{pool}.json",
    log:
        "logs/{subfolder}join_kinds/{pool}.log",
    params:
        tasks=task_keys(Step.JOIN),
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(20),
    script:
        "../scripts/run_tasks.py"
