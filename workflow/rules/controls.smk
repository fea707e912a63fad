def control_fits(wildcards):
    # This is imported here so that other targets do not have to load numba.
    from spawnest.studies.controls.study import SEASONS

    return expand("results/studies/controls/seasons/{season}.csv", season=SEASONS)


rule try_controls:
    """Fit one simulated season many times, with one setting changed at a time."""
    output:
        "results/studies/controls/seasons/{season}.csv",
    log:
        "logs/try_controls/{season}.log",
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/try_controls.py"


rule summarise_controls:
    """Average each setting's error and cost over the seasons."""
    input:
        control_fits,
    output:
        "results/studies/controls/summary.csv",
    log:
        "logs/summarise_controls.log",
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    script:
        "../scripts/summarise_controls.py"


use rule render_validation as render_controls with:
    input:
        rules.summarise_controls.output,
        notebook=NOTEBOOKS / "controls.py",
    output:
        "results/studies/controls/report.html",
    log:
        "logs/render_controls.log",
    params:
        title="How hard should a fit work?",
        options=SEARCH_OPTIONS,
