from spawnest.pipeline.provenance import package_versions
from spawnest.pipeline.record.final import FINAL_FILE


def estimate_receipts(wildcards):
    """Return the receipts of every stage that writes estimates."""
    pools = pool_receipts(wildcards) if is_pooled(wildcards) else []
    return [*receipts(wildcards, "baselines"), *receipts(wildcards, "{method}-profiles"), *pools]


rule summarise_escapement:
    """Gather every season's estimates into one table, and choose the recommended one."""
    input:
        receipts=estimate_receipts,
        redds=redd_estimates,
        seasons=rules.clean_surveys.output.seasons,
    output:
        table="results/{subfolder}escapement.csv",
        workbook="results/{subfolder}escapement.xlsx",
        details="results/{subfolder}escapement.json",
    log:
        "logs/{subfolder}summarise_escapement.log",
    params:
        methods=lambda wildcards: settings_in(wildcards.subfolder).methods,
        level=settings.level,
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
        estimates=rules.summarise_escapement.output.details,
        seasons=rules.clean_surveys.output.seasons,
        notes=rules.clean_surveys.output.notes,
    output:
        table="results/{subfolder}record.csv",
        changes="results/{subfolder}changes.csv",
        details="results/{subfolder}record.json",
    log:
        "logs/{subfolder}keep_record.log",
    params:
        options=chosen(*FIT_OPTIONS, "expansion"),
        final=lambda wildcards: None if wildcards.subfolder else checksum(FINAL_FILE),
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
