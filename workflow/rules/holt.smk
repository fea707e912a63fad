rule run_holt_trials:
    """Simulate ten years of surveys, many times over, under one scenario."""
    output:
        "results/studies/holt/batches/{batch}.csv",
    log:
        "logs/run_holt_trials/{batch}.log",
    benchmark:
        "logs/run_holt_trials/{batch}.tsv"
    params:
        seed=settings.seed,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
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
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_holt.py"


use rule render_validation as render_holt with:
    input:
        rules.summarise_holt.output,
        notebook=NOTEBOOKS / "holt.py",
    output:
        reported("results/studies/holt/report.html", "study", "Studies"),
    log:
        "logs/render_holt.log",
    params:
        title="Which surveys detect a decline?",
        options=SEARCH_OPTIONS,
