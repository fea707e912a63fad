from spawnest.pipeline.batches import brief, count_seasons
from spawnest.pipeline.jobs import read_jobs, receipt_of, receipts_of
from spawnest.pipeline.project_plan import PLANNED_SETTINGS
from spawnest.pipeline.published import published_digest

INPUT_TABLES = [*settings.surveys, settings.known, *settings.covariates]


rule fetch_archive:
    """Find or download the surveys of Lower Cook Inlet."""
    output:
        archive.COPY,
    log:
        "logs/archive/fetch_archive.log",
    params:
        contents=lambda wildcards: published_digest(archive.PUBLISHED_NAME),
    localrule: True
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(15),
    script:
        "../scripts/fetch_archive.py"


checkpoint clean_surveys:
    """Read every survey file into seasons, and plan the tasks of every later rule."""
    input:
        lambda wildcards: archive.COPY if wildcards.subfolder else [],
    output:
        seasons="results/{subfolder}clean/seasons.json",
        surveys="results/{subfolder}clean/surveys.csv",
        warnings="results/{subfolder}clean/warnings.txt",
        notes="results/{subfolder}clean/notes.json",
        batches="results/{subfolder}clean/batches.json",
        tasks="results/{subfolder}clean/tasks.json",
        jobs="results/{subfolder}clean/jobs.json",
    log:
        "logs/{subfolder}clean_surveys.log",
    params:
        settings=chosen(
            *("surveys", "assumptions", "fallback_survey_life", *PLANNED_SETTINGS),
            *("known", "carcasses", "believe_counts", "usual_method", "decisions"),
            *("assumed_survey_life_cv", "assumed_detection_cv"),
        ),
        files=lambda wildcards: "" if wildcards.subfolder else contents_of(INPUT_TABLES),
        year=RUN.year,
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(10),
    script:
        "../scripts/clean_surveys.py"


# A job runs again when the keys of its own tasks change, and not whenever the plan does.
PLAN = ancient("results/{subfolder}clean/jobs.json")


def jobs_of(wildcards):
    """Return the planned jobs by their receipts. Every rule learns its tasks through this."""
    jobs = checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.jobs
    return read_jobs(Path(jobs).parents[1])


def task_keys(step, method=""):
    """Return a parameter with the keys of a job's tasks, which cover all that the job reads."""

    # Snakemake does not watch a parameter that takes `output`, so the receipt is named here.
    def keys(wildcards):
        folder, group = Path("results", wildcards.subfolder), wildcards.get("batch") or wildcards.get("pool")
        receipt = receipt_of(folder, step, wildcards.get("method", method), group)
        # A job on a cluster cannot ask for a checkpoint, but the plan exists before the job starts.
        return digest(read_jobs(folder)[receipt].tasks)

    return keys


def is_brief(wildcards):
    batches = checkpoints.clean_surveys.get(subfolder=wildcards.subfolder).output.batches
    return brief(settings_in(wildcards.subfolder).detail, count_seasons(batches))
