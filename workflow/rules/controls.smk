rule try_controls:
    """Fit one simulated season many times, with one setting changed at a time."""
    output:
        "results/studies/controls/seasons/{season}.csv",
    log:
        "logs/try_controls/{season}.log",
    benchmark:
        "logs/try_controls/{season}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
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
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_controls.py"


use rule render_validation as render_controls with:
    input:
        rules.summarise_controls.output,
        notebook=NOTEBOOKS / "controls.py",
    output:
        reported("results/studies/controls/report.html", "study", "Studies"),
    log:
        "logs/render_controls.log",
    params:
        title="How hard should a fit work?",
        options=SEARCH_OPTIONS,
