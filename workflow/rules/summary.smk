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
        table=reported("results/{subfolder}escapement.csv", "escapement", "Estimates"),
        workbook="results/{subfolder}escapement.xlsx",
        details="results/{subfolder}escapement.json",
        preliminary="results/{subfolder}clean/preliminary.json",
    log:
        "logs/{subfolder}summarise_escapement.log",
    params:
        settings=chosen(*PLANNED_SETTINGS),
    priority: 1
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_escapement.py"


rule keep_record:
    """Write the one number to report for each season, and what has changed."""
    input:
        rules.summarise_escapement.output.preliminary,
    output:
        table=reported("results/{subfolder}record.csv", "record", "Estimates"),
        changes=reported("results/{subfolder}changes.csv", "changes", "Estimates"),
        split="results/{subfolder}split.csv",
        details="results/{subfolder}record.json",
    log:
        "logs/{subfolder}keep_record.log",
    params:
        overrides=RUN.overrides,
        final=lambda wildcards: "" if wildcards.subfolder else RUN.hashes.get(FINAL_FILE.as_posix(), ""),
    priority: 1
    localrule: True
    retries: 0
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
    benchmark:
        "logs/{subfolder}try_own_schedules.tsv"
    params:
        seed=settings.seed,
    # This needs no compiled code, so it can run while that is being compiled.
    priority: 3
    threads: 1
    resources:
        **needs_of(work="power"),
    script:
        "../scripts/try_own_schedules.py"


rule record_settings:
    """Keep the resolved configuration and the package versions beside the results."""
    output:
        reported("results/{subfolder}settings.yaml", "settings", "Inputs"),
    log:
        "logs/{subfolder}record_settings.log",
    params:
        settings=chosen(*Settings.model_fields),
        versions=package_versions(),
    localrule: True
    retries: 0
    script:
        "../scripts/record_settings.py"
