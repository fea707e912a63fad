def szerlong_batches(wildcards):
    # This is imported here so that other targets do not have to load pandas and scipy.
    from spawnest.studies.szerlong.study import batches

    return expand("results/studies/szerlong/batches/{batch}.csv", batch=batches())


rule refit_szerlong_series:
    """Simulate series of eight counts, and fit mortality and escapement to each."""
    output:
        "results/studies/szerlong/batches/{batch}.csv",
    log:
        "logs/refit_szerlong_series/{batch}.log",
    params:
        options=SEARCH_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1500),
        runtime=doubling(30),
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
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(10),
    script:
        "../scripts/summarise_szerlong.py"


use rule render_validation as render_szerlong with:
    input:
        rules.summarise_szerlong.output,
        notebook=NOTEBOOKS / "szerlong.py",
    output:
        "results/studies/szerlong/report.html",
    log:
        "logs/render_szerlong.log",
    params:
        title="Can counts alone give mortality and escapement?",
        options=SEARCH_OPTIONS,
