rule compute_baselines:
    """Apply the methods that need no particle filter."""
    input:
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/baselines.json",
    log:
        "logs/{at}compute_baselines/{batch}.log",
    params:
        data=batch_data,
        methods=lambda wildcards: methods_of(wildcards, chains=False),
        options=chosen(*FIT_OPTIONS, "hilborn_arrivals", "hilborn_errors", "szerlong_likelihood"),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/compute_baselines.py"
