from spawnest.pipeline.project_plan import PLANNED_SETTINGS
from spawnest.pipeline.published import published_digest

INPUT_TABLES = [*settings.surveys, settings.known, settings.samples, *settings.covariates]


rule fetch_archive:
    """Find or download the surveys of Lower Cook Inlet."""
    output:
        archive.COPY,
    log:
        "logs/archive/fetch_archive.log",
    params:
        contents=lambda wildcards: published_digest(archive.PUBLISHED_NAME),
    localrule: True
    retries: 0
    script:
        "../scripts/fetch_archive.py"


checkpoint clean_surveys:
    """Read every survey file into seasons, and plan the tasks of every later rule."""
    input:
        lambda wildcards: archive.COPY if wildcards.subfolder else [],
    output:
        seasons="results/{subfolder}clean/seasons.json",
        surveys=reported("results/{subfolder}clean/surveys.csv", "surveys", "Inputs"),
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
            *("known", "samples", "carcasses", "believe_counts", "usual_method", "decisions"),
            *("assumed_survey_life_cv", "assumed_detection_cv"),
        ),
        files=lambda wildcards: "" if wildcards.subfolder else contents_of(INPUT_TABLES),
        year=RUN.year,
    localrule: True
    retries: 0
    script:
        "../scripts/clean_surveys.py"
