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
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/draw_seasons.py"


def details(wildcards):
    """Return the figures and the power study, which only a full report needs."""
    if is_brief(wildcards):
        return []
    jobs, methods = jobs_of(wildcards), settings_in(wildcards.subfolder).methods
    profiles = (path for name in methods for path in receipts_of(jobs, Step.PROFILE, method=name))
    figures = [path.replace(f"-{Step.PROFILE}.json", "-figures.json") for path in profiles]
    return [*figures, f"results/{wildcards.subfolder}power.json"]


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
        "results/{subfolder}report.html",
        "results/{subfolder}report.docx",
        "results/{subfolder}report.xlsx",
    log:
        "logs/{subfolder}render_report.log",
    params:
        title=lambda wildcards: "Lower Cook Inlet salmon" if wildcards.subfolder else "Salmon escapement",
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(30),
    script:
        "../scripts/render_report.py"
