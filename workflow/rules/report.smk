NOTEBOOKS = pipeline_root() / "workflow" / "notebooks"
if "{" in str(NOTEBOOKS):
    # Snakemake would read braces in the path of an input as a wildcard.
    NOTEBOOKS = Path(os.path.relpath(NOTEBOOKS))


rule draw_seasons:
    """Draw each season's counts, fitted run, searches and profile, and explain its estimate."""
    input:
        profiles=rules.profile_escapement.output[0],
        plan=PLAN,
    output:
        "results/{subfolder}batches/{batch}/{method}-figures.json",
    log:
        "logs/{subfolder}draw_seasons/{method}-{batch}.log",
    benchmark:
        "logs/{subfolder}draw_seasons/{method}-{batch}.tsv"
    threads: 1
    resources:
        **needs_of(Step.PROFILE, work="figures"),
    script:
        "../scripts/draw_seasons.py"


rule render_report:
    """Make the report as a web page, a Word document and a workbook, and write its figures."""
    input:
        rules.summarise_escapement.output,
        rules.keep_record.output,
        rules.record_settings.output,
        rules.clean_surveys.output,
        details,
        lambda wildcards: f"results/{wildcards.subfolder}trends.json" if is_pooled(wildcards) else [],
        lambda wildcards: POPULATION_STATUSES if is_pooled(wildcards) else [],
    output:
        reported("results/{subfolder}report.html", "page", "Estimates"),
        reported("results/{subfolder}report.docx", "document", "Estimates"),
        "results/{subfolder}report.xlsx",
        "results/{subfolder}full-report.html",
    log:
        "logs/{subfolder}render_report.log",
    benchmark:
        "logs/{subfolder}render_report.tsv"
    params:
        title=lambda wildcards: "Lower Cook Inlet salmon" if wildcards.subfolder else "Salmon escapement",
        template=TEMPLATE,
    threads: 1
    resources:
        **needs_of(work="report"),
    script:
        "../scripts/render_report.py"
