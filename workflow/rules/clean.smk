from spawnest.project.cleaning import inputs_digest, season_digests


checkpoint clean_surveys:
    """Read every survey file into seasons, and fill what the files leave blank."""
    output:
        seasons="results/clean/seasons.json",
        surveys="results/clean/surveys.csv",
        warnings="results/clean/warnings.txt",
    log:
        "logs/clean_surveys.log",
    params:
        settings=settings.model_dump(include={"surveys", "assumptions", "fallback_survey_life", "methods"}),
        # By content and not as inputs: Snakemake would read braces in a file's name as wildcards.
        files=inputs_digest(settings),
        code=source_digest("surveys"),
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    script:
        "../scripts/clean_surveys.py"


def seasons():
    """Each season's folder name, with a digest of its data."""
    return season_digests(Path(checkpoints.clean_surveys.get().output.seasons))


def for_each_season(*names):
    return lambda wildcards: [
        f"results/seasons/{season}/{name}" for season in seasons() for name in names
    ]


rule extract_season:
    """Give a season its own file, which changes only when that season's data do."""
    input:
        ancient(rules.clean_surveys.output.seasons),
    output:
        "results/seasons/{season}/season.json",
    log:
        "logs/extract_season/{season}.log",
    params:
        data=lambda wildcards: seasons()[wildcards.season],
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    script:
        "../scripts/extract_season.py"
