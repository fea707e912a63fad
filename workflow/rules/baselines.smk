rule compute_baselines:
    """Apply the methods that need no particle filter."""
    input:
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/baselines.json",
    log:
        "logs/{subfolder}compute_baselines/{batch}.log",
    params:
        data=batch_data,
        methods=lambda wildcards: methods_of(wildcards, state_space=False),
        options=chosen(
            *FIT_OPTIONS, "hilborn_arrivals", "hilborn_errors", "szerlong_likelihood", "expansion"
        ),
    # This needs no compiled code, so it can run while that is being compiled.
    priority: 3
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(15),
    script:
        "../scripts/compute_baselines.py"
