NOTEBOOKS = Path(workflow.basedir) / "workflow" / "notebooks"


rule draw_season:
    """Draw one season's counts, fitted run, searches and profile, and explain its estimate."""
    input:
        season="results/seasons/{season}/season.json",
        searches="results/seasons/{season}/{chain}/searches.csv",
        scores="results/seasons/{season}/{chain}/scores.csv",
        profile="results/seasons/{season}/{chain}/profile.csv",
    output:
        figure="results/seasons/{season}/{chain}/fit.png",
        explanation="results/seasons/{season}/{chain}/explanation.json",
    log:
        "logs/draw_season/{season}/{chain}.log",
    params:
        options=FIT_OPTIONS,
        code=source_digest("plots"),
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    script:
        "../scripts/draw_season.py"


rule render_report:
    """Run the report's notebook, and keep what it shows as one page."""
    input:
        rules.summarise_escapement.output,
        rules.record_settings.output,
        rules.clean_surveys.output,
        rules.try_own_schedules.output,
        for_each_season(*(f"{chain}/{name}" for chain in CHAINS for name in ("fit.png", "explanation.json"))),
        notebook=NOTEBOOKS / "report.py",
    output:
        "results/report.html",
    log:
        "logs/render_report.log",
    params:
        title="Salmon escapement",
        code=source_digest("plots", "reports"),
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/render_notebook.py"
