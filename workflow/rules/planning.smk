# The functions through which the rules learn the plan's jobs, and what those need of a cluster.

from functools import cache

from spawnest.pipeline.batches import brief, read_batches
from spawnest.pipeline.job_log import stop_on_bad_input
from spawnest.pipeline.jobs import read_jobs, receipt_of, receipts_of
from spawnest.pipeline.resources import megabytes_for, minutes_for

# A job runs again when the keys of its own tasks change, and not whenever the plan does.
PLAN = ancient("results/{subfolder}clean/jobs.json")


def looks_ahead(subfolder):
    """Return whether the plan is made here, so that a dry run or a graph shows all the jobs."""
    return WORKFLOW.is_trial and (not subfolder or Path(archive.COPY).is_file())


@cache
def preview(subfolder):
    """Return the plan that `clean_surveys` would write."""
    # These are imported here so that a real run does not have to load the reader.
    from spawnest.pipeline.cleaning import clean
    from spawnest.pipeline.project_plan import arrange_project

    with stop_on_bad_input():
        cleaned = clean(own := settings_in(subfolder))
        return arrange_project(Path("results", subfolder), cleaned.filled, cleaned.notes, own)


def planned_jobs(subfolder):
    # A job on a cluster cannot ask for a checkpoint, but the plan exists before the job starts.
    return preview(subfolder).jobs if looks_ahead(subfolder) else read_jobs(Path("results", subfolder))


def planned_seasons(subfolder):
    path = f"results/{subfolder}clean/batches.json"
    batches = preview(subfolder).batches if looks_ahead(subfolder) else read_batches(path)
    return sum(map(len, batches.values()))


def wait_for_plan(wildcards):
    if not looks_ahead(wildcards.subfolder):
        checkpoints.clean_surveys.get(subfolder=wildcards.subfolder)


def jobs_of(wildcards):
    """Return the planned jobs by their receipts. Every input function learns of them through this."""
    wait_for_plan(wildcards)
    return planned_jobs(wildcards.subfolder)


def is_brief(wildcards):
    wait_for_plan(wildcards)
    return brief(settings_in(wildcards.subfolder).detail, planned_seasons(wildcards.subfolder))


def job_of(wildcards, step, method=""):
    folder, group = Path("results", wildcards.subfolder), wildcards.get("batch") or wildcards.get("pool")
    return planned_jobs(wildcards.subfolder)[receipt_of(folder, step, wildcards.get("method", method), group)]


def task_keys(step, method=""):
    """Return a parameter with the keys of a job's tasks, which cover all that the job reads."""
    # Snakemake does not watch a parameter that takes `output`, so the job is found by its step.
    return lambda wildcards: digest(job_of(wildcards, step, method).tasks)


def size_of_job(wildcards, step=None, method=""):
    """Return the size of a step's job, or else of all the seasons."""
    try:
        return job_of(wildcards, step, method).size if step else planned_seasons(wildcards.subfolder)
    except (FileNotFoundError, KeyError):
        # Snakemake asks again when the plan has been made.
        return 0


def threads_of_pool(wildcards):
    """Return two threads for a pool that the other jobs would have to wait for."""
    is_long = settings_in(wildcards.subfolder).covariates or size_of_job(wildcards, Step.POOL) > 100
    return 2 if is_long else 1


def needs_of(step=None, method="", work=""):
    """Return a job's time and memory."""

    def size(wildcards):
        return size_of_job(wildcards, step, method)

    def runtime(wildcards, attempt):
        effort = settings_in(wildcards.subfolder).effort
        return minutes_for(work or step, effort, size(wildcards)) * 2 ** (attempt - 1)

    def mem_mb(wildcards, attempt):
        effort = settings_in(wildcards.subfolder).effort
        return megabytes_for(work or step, effort, size(wildcards)) * 2 ** (attempt - 1)

    return {"runtime": runtime, "mem_mb": mem_mb}
