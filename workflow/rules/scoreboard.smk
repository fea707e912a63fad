rule estimate_real_set:
    """Estimate one set of real surveys, with some of its totals hidden."""
    input:
        rules.fetch_validation_data.output,
    output:
        "results/validation/scoreboard/batches/{batch}.csv",
    log:
        "logs/estimate_real_set/{batch}.log",
    benchmark:
        "logs/estimate_real_set/{batch}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/estimate_real_set.py"


rule summarise_scoreboard:
    """Score the number to report against the spreadsheet on the same seasons."""
    input:
        scoreboard_batch_files,
    output:
        summary="results/validation/scoreboard/summary.csv",
        estimates="results/validation/scoreboard/estimates.csv",
    log:
        "logs/summarise_scoreboard.log",
    params:
        seed=settings.seed,
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_scoreboard.py"


rule score_passage:
    """Take days out of real weir counts, and score the ways of filling them."""
    input:
        rules.fetch_validation_data.output,
    output:
        summary="results/validation/scoreboard/passage.csv",
        estimates="results/validation/scoreboard/passage-estimates.csv",
    log:
        "logs/score_passage.log",
    benchmark:
        "logs/score_passage.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/score_passage.py"


rule render_scoreboard:
    """Run a study's notebook, and keep what it shows as one page."""
    input:
        rules.summarise_scoreboard.output,
        rules.score_passage.output,
        notebook=NOTEBOOKS / "scoreboard.py",
    output:
        reported("results/validation/scoreboard/report.html", "study", "Studies"),
    log:
        "logs/render_scoreboard.log",
    params:
        title="Does it beat the spreadsheet?",
        options=SEARCH_OPTIONS,
    localrule: True
    retries: 0
    script:
        "../scripts/render_notebook.py"
