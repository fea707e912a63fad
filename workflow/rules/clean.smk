from spawnest.pipeline.batches import brief
from spawnest.pipeline.batches import count_seasons
from spawnest.pipeline.batches import digest
from spawnest.pipeline.batches import read_plan
from spawnest.pipeline.cleaning import inputs_digest


rule fetch_archive:
    """Find or download the surveys of Lower Cook Inlet."""
    output:
        archive.COPY,
    log:
        "logs/archive/fetch_archive.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(15),
    script:
        "../scripts/fetch_archive.py"


checkpoint clean_surveys:
    """Read every survey file into seasons, give each its own file, and put them in batches."""
    input:
        lambda wildcards: archive.COPY if wildcards.at else [],
    output:
        seasons="results/{at}clean/seasons.json",
        surveys="results/{at}clean/surveys.csv",
        warnings="results/{at}clean/warnings.txt",
        plan="results/{at}clean/batches.json",
        pools="results/{at}clean/pools.json",
    log:
        "logs/{at}clean_surveys.log",
    params:
        settings=chosen("surveys", "assumptions", "fallback_survey_life", "methods", "effort"),
        # By content and not as inputs: Snakemake would read braces in a file's name as wildcards.
        files=lambda wildcards: "" if wildcards.at else inputs_digest(settings.surveys),
        code=source_digest("data", "reading"),
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    script:
        "../scripts/clean_surveys.py"


# A batch runs again when its own data change, and not whenever the plan does.
PLAN = ancient("results/{at}clean/batches.json")


def plan_of(wildcards):
    return read_plan(checkpoints.clean_surveys.get(at=wildcards.at).output.plan)


def batch_data(wildcards):
    # A job on a cluster knows no checkpoint, but the plan is there by then.
    return digest(read_plan(f"results/{wildcards.at}clean/batches.json")[wildcards.batch])


def receipts(wildcards, stage):
    """Each batch's receipt for a stage. One with {chain} in its name has a receipt for each chain."""
    path = f"results/{wildcards.at}batches/{{batch}}/{stage}.json"
    chains = methods_of(wildcards, chains=True) if "{chain}" in stage else [""]
    return expand(path, batch=plan_of(wildcards), chain=chains)


def is_brief(wildcards):
    seasons = count_seasons(checkpoints.clean_surveys.get(at=wildcards.at).output.plan)
    return brief(settings_at(wildcards.at).detail, seasons)
