from spawnest.project.provenance import package_versions


rule summarise_escapement:
    """Gather every season's estimates into one table."""
    input:
        for_each_season("baselines.json", *(f"{chain}/estimate.json" for chain in CHAINS)),
    output:
        table="results/escapement.csv",
        workbook="results/escapement.xlsx",
        details="results/escapement.json",
    log:
        "logs/summarise_escapement.log",
    params:
        methods=settings.methods,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    script:
        "../scripts/summarise_escapement.py"


rule try_own_schedules:
    """Find the power of each series' own survey schedule to detect a decline."""
    input:
        rules.clean_surveys.output.seasons,
    output:
        "results/power.json",
    log:
        "logs/try_own_schedules.log",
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
        "results/settings.yaml",
    log:
        "logs/record_settings.log",
    params:
        record={"settings": settings.model_dump(), "versions": package_versions()},
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    script:
        "../scripts/record_settings.py"
