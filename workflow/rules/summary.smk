from spawnest.pipeline.provenance import package_versions


rule summarise_escapement:
    """Gather every season's estimates into one table."""
    input:
        lambda wildcards: receipts(wildcards, "baselines") + receipts(wildcards, "{chain}-profiles"),
        lambda wildcards: pool_receipts(wildcards) if is_pooled(wildcards) else [],
    output:
        table="results/{at}escapement.csv",
        workbook="results/{at}escapement.xlsx",
        details="results/{at}escapement.json",
    log:
        "logs/{at}summarise_escapement.log",
    params:
        methods=lambda wildcards: settings_at(wildcards.at).methods,
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    script:
        "../scripts/summarise_escapement.py"


rule try_own_schedules:
    """Find the power of each series' own survey schedule to detect a decline."""
    input:
        rules.clean_surveys.output.seasons,
    output:
        "results/{at}power.json",
    log:
        "logs/{at}try_own_schedules.log",
    params:
        seed=settings.seed,
        code=STUDY_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    script:
        "../scripts/try_own_schedules.py"


rule record_settings:
    """Keep the resolved configuration and the package versions beside the results."""
    output:
        "results/{at}settings.yaml",
    log:
        "logs/{at}record_settings.log",
    params:
        settings=chosen(*Settings.model_fields),
        versions=package_versions(),
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    script:
        "../scripts/record_settings.py"
