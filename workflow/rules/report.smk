NOTEBOOKS = Path(workflow.basedir) / "workflow" / "notebooks"


rule draw_seasons:
    """Draw each season's counts, fitted run, searches and profile, and explain its estimate."""
    input:
        rules.profile_escapement.output,
        plan=PLAN,
    output:
        "results/{at}batches/{batch}/{chain}-figures.json",
    log:
        "logs/{at}draw_seasons/{chain}-{batch}.log",
    params:
        options=chosen(*FIT_OPTIONS),
        code=source_digest("kernels", "models", "inference", "estimators", "reports"),
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    script:
        "../scripts/draw_seasons.py"


def details(wildcards):
    """What a full report has, and a brief one goes without."""
    if is_brief(wildcards):
        return []
    return [*receipts(wildcards, "{chain}-figures"), f"results/{wildcards.at}power.json"]


rule render_report:
    """Make the report: one page, or an index and a page for each series."""
    input:
        rules.summarise_escapement.output,
        rules.record_settings.output,
        rules.clean_surveys.output,
        details,
        lambda wildcards: f"results/{wildcards.at}trends.json" if is_pooled(wildcards) else [],
        plan=rules.clean_surveys.output.plan,
    output:
        "results/{at}report.html",
    log:
        "logs/{at}render_report.log",
    params:
        title=lambda wildcards: "Lower Cook Inlet salmon" if wildcards.at else "Salmon escapement",
        code=source_digest("reports", "studies"),
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    script:
        "../scripts/render_report.py"
