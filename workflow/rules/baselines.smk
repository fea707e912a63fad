rule compute_baselines:
    """Apply the methods that need no particle filter."""
    input:
        season="results/seasons/{season}/season.json",
    output:
        "results/seasons/{season}/baselines.json",
    log:
        "logs/compute_baselines/{season}.log",
    params:
        methods=BASELINES,
        options=FIT_OPTIONS | settings.model_dump(include={"hilborn_arrivals", "hilborn_errors", "szerlong_likelihood"}),
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    script:
        "../scripts/compute_baselines.py"
