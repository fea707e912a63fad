rule refit_szerlong_series:
    """Simulate series of eight counts, and fit mortality and escapement to each."""
    output:
        "results/studies/szerlong/batches/{batch}.csv",
    log:
        "logs/refit_szerlong_series/{batch}.log",
    benchmark:
        "logs/refit_szerlong_series/{batch}.tsv"
    params:
        options=SEARCH_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1500),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/refit_szerlong_series.py"


rule summarise_szerlong:
    """Gather the fits into Figures 1 and 2 and Table 2."""
    input:
        szerlong_batches,
    output:
        grid="results/studies/szerlong/grid.csv",
        table="results/studies/szerlong/table.csv",
    log:
        "logs/summarise_szerlong.log",
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_szerlong.py"


use rule render_validation as render_szerlong with:
    input:
        rules.summarise_szerlong.output,
        notebook=NOTEBOOKS / "szerlong.py",
    output:
        reported("results/studies/szerlong/report.html", "study", "Studies"),
    log:
        "logs/render_szerlong.log",
    params:
        title="Can counts alone give mortality and escapement?",
        options=SEARCH_OPTIONS,
