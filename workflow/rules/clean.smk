from spawnest.pipeline.batches import brief, count_seasons, digest, read_plan
from spawnest.pipeline.cache.job_records import checksum
from spawnest.pipeline.cleaning import inputs_digest

# The addresses and checksums of the published data.
SOURCES = checksum(Path(workflow.basedir) / "resources/published.tsv")

INPUT_TABLES = [*settings.surveys, *filter(None, [settings.known])]


rule fetch_archive:
    """Find or download the surveys of Lower Cook Inlet."""
    output:
        archive.COPY,
    log:
        "logs/archive/fetch_archive.log",
    params:
        sources=SOURCES,
    localrule: True
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(15),
    script:
        "../scripts/fetch_archive.py"


checkpoint clean_surveys:
    """Read every survey file into seasons, give each its own file, and put them in batches."""
    input:
        lambda wildcards: archive.COPY if wildcards.subfolder else [],
    output:
        seasons="results/{subfolder}clean/seasons.json",
        surveys="results/{subfolder}clean/surveys.csv",
        warnings="results/{subfolder}clean/warnings.txt",
        notes="results/{subfolder}clean/notes.json",
        plan="results/{subfolder}clean/batches.json",
        pools="results/{subfolder}clean/pools.json",
    log:
        "logs/{subfolder}clean_surveys.log",
    params:
        settings=chosen(
            *("surveys", "assumptions", "fallback_survey_life", "methods", "effort"),
            *("known", "carcasses", "believe_counts", "usual_method", "decisions"),
            *("assumed_survey_life_cv", "assumed_detection_cv"),
        ),
        # The files are not inputs, because Snakemake would read braces in a name as wildcards.
        files=lambda wildcards: "" if wildcards.subfolder else inputs_digest(INPUT_TABLES),
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    script:
        "../scripts/clean_surveys.py"


# A batch runs again when its own data change, and not whenever the plan does.
PLAN = ancient("results/{subfolder}clean/batches.json")


def plan_of(wildcards):
    return read_plan(checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.plan)


def batch_data(wildcards):
    """Return a hash of the data in a batch."""
    # A job on a cluster cannot ask for a checkpoint, but the plan exists before the job starts.
    return digest(read_plan(f"results/{wildcards.subfolder}clean/batches.json")[wildcards.batch])


def receipts(wildcards, stage):
    """Return each batch's receipt for a stage. {method} stands for each state-space method."""
    path = f"results/{wildcards.subfolder}batches/{{batch}}/{stage}.json"
    methods = methods_of(wildcards, state_space=True) if "{method}" in stage else [""]
    return expand(path, batch=plan_of(wildcards), method=methods)


def is_brief(wildcards):
    seasons = count_seasons(checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.plan)
    return brief(settings_in(wildcards.subfolder).detail, seasons)
