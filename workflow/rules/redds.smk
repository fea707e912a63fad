from spawnest.pipeline.store.seasons import has_redds


def redd_estimates(wildcards):
    """Return the file of estimates from redds, if any season has redds."""
    seasons = checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.seasons
    return [f"results/{wildcards.subfolder}redds.json"] if has_redds(seasons) else []


rule estimate_redds:
    """Apply the methods for redds to every season that has redd surveys."""
    input:
        rules.clean_surveys.output.seasons,
    output:
        "results/{subfolder}redds.json",
    log:
        "logs/{subfolder}estimate_redds.log",
    params:
        options=chosen(*FIT_OPTIONS),
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(60),
    script:
        "../scripts/estimate_redds.py"
