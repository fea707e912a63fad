def holt_batches(wildcards):
    # This is imported here so that other targets do not have to load pandas and scipy.
    from spawnest.studies.holt.trials import batches

    return expand("results/studies/holt/batches/{batch}.csv", batch=batches(settings.effort))


rule run_holt_trials:
    """Simulate ten years of surveys, many times over, under one scenario."""
    output:
        "results/studies/holt/batches/{batch}.csv",
    log:
        "logs/run_holt_trials/{batch}.log",
    params:
        seed=settings.seed,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/run_holt_trials.py"


rule summarise_holt:
    """Compute the power, the rate of false alarms and the bias from all the batches."""
    input:
        holt_batches,
    output:
        power="results/studies/holt/power.csv",
        figures="results/studies/holt/figures.csv",
        examples="results/studies/holt/examples.csv",
    log:
        "logs/summarise_holt.log",
    params:
        seed=settings.seed,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    script:
        "../scripts/summarise_holt.py"


use rule render_validation as render_holt with:
    input:
        rules.summarise_holt.output,
        notebook=NOTEBOOKS / "holt.py",
    output:
        "results/studies/holt/report.html",
    log:
        "logs/render_holt.log",
    params:
        title="Which surveys detect a decline?",
        options=SEARCH_OPTIONS,
