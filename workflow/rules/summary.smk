from spawnest.pipeline.provenance import package_versions
from spawnest.pipeline.record.final import FINAL_FILE


rule summarise_escapement:
    """Gather every season's estimates into one table, and choose the recommended one."""
    input:
        receipts=lambda wildcards: receipts_of(jobs_of(wildcards), *WITH_RESULTS),
        seasons=rules.clean_surveys.output.seasons,
        notes=rules.clean_surveys.output.notes,
        jobs=rules.clean_surveys.output.jobs,
    output:
        table="results/{subfolder}escapement.csv",
        workbook="results/{subfolder}escapement.xlsx",
        details="results/{subfolder}escapement.json",
        preliminary="results/{subfolder}clean/preliminary.json",
    log:
        "logs/{subfolder}summarise_escapement.log",
    params:
        settings=chosen(*PLANNED_SETTINGS),
    priority: 1
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    script:
        "../scripts/summarise_escapement.py"


rule keep_record:
    """Write the one number to report for each season, and what has changed."""
    input:
        rules.summarise_escapement.output.preliminary,
    output:
        table="results/{subfolder}record.csv",
        changes="results/{subfolder}changes.csv",
        details="results/{subfolder}record.json",
    log:
        "logs/{subfolder}keep_record.log",
    params:
        overrides=RUN.overrides,
        final=lambda wildcards: "" if wildcards.subfolder else RUN.hashes.get(FINAL_FILE.as_posix(), ""),
    priority: 1
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    script:
        "../scripts/keep_record.py"


rule try_own_schedules:
    """Find the power of each series' own survey schedule to detect a decline."""
    input:
        rules.clean_surveys.output.seasons,
    output:
        "results/{subfolder}power.json",
    log:
        "logs/{subfolder}try_own_schedules.log",
    params:
        seed=settings.seed,
    # This needs no compiled code, so it can run while that is being compiled.
    priority: 3
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(30),
    script:
        "../scripts/try_own_schedules.py"


rule record_settings:
    """Keep the resolved configuration and the package versions beside the results."""
    output:
        "results/{subfolder}settings.yaml",
    log:
        "logs/{subfolder}record_settings.log",
    params:
        settings=chosen(*Settings.model_fields),
        versions=package_versions(),
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(5),
    script:
        "../scripts/record_settings.py"
