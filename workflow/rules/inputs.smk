# The functions that give the rules their inputs and parameters.


def control_fits(wildcards):
    # This is imported here so that other targets do not have to load numba.
    from spawnest.studies.controls.study import SEASONS

    return expand("results/studies/controls/seasons/{season}.csv", season=SEASONS)


def holt_batches(wildcards):
    # This is imported here so that other targets do not have to load pandas and scipy.
    from spawnest.studies.holt.trials import batches

    return expand("results/studies/holt/batches/{batch}.csv", batch=batches(settings.effort))


def fits_of_each_kind(wildcards):
    return jobs_of(wildcards)[f"results/{wildcards.subfolder}batches/joint/{wildcards.pool}.json"].needs


def receipts_with_draws(wildcards):
    """Return the receipt of every job that gives draws, even of one that only the trends need."""
    return [receipt for receipt, job in jobs_of(wildcards).items() if job.step in WITH_DRAWS]


def stages_of_pool(wildcards):
    """Return the receipts of the seasons' draws, or of the fit of a pool's only season."""
    return jobs_of(wildcards)[f"results/{wildcards.subfolder}batches/pools/{wildcards.pool}.json"].needs


def own_estimates(wildcards):
    entry = POPULATIONS.get(wildcards.population)
    if not (entry and entry.escapement.stream):
        return []
    return ["results/trends.json", *["results/record.json"] * bool(settings.samples and not ONLY_TABLES)]


def population_files(wildcards):
    entry = POPULATIONS.get(wildcards.population)
    return contents_of(entry.files()) if entry else published_digest(f"{wildcards.population}/")


def population_entry(wildcards):
    entry = POPULATIONS.get(wildcards.population)
    return entry and entry.model_dump()


def population_management(wildcards):
    return management_of(POPULATIONS.get(wildcards.population), settings)


def willamette_fits(wildcards):
    # This is imported here so that other targets do not have to load scipy.
    from spawnest.studies.willamette.study import MODELS

    return expand(rules.fit_willamette.output, model=MODELS)


def details(wildcards):
    """Return the figures and the power study, which only a full report needs."""
    if is_brief(wildcards):
        return []
    jobs, methods = jobs_of(wildcards), settings_in(wildcards.subfolder).methods
    profiles = (path for name in methods for path in receipts_of(jobs, Step.PROFILE, method=name))
    figures = [path.replace(f"-{Step.PROFILE}.json", "-figures.json") for path in profiles]
    return [*figures, f"results/{wildcards.subfolder}power.json"]


def scoreboard_batch_files(wildcards):
    from spawnest.studies.validation.scoreboard.cases import scoreboard_batches

    return expand("results/validation/scoreboard/batches/{batch}.csv", batch=scoreboard_batches())


def szerlong_batches(wildcards):
    # This is imported here so that other targets do not have to load pandas and scipy.
    from spawnest.studies.szerlong.study import batches

    return expand("results/studies/szerlong/batches/{batch}.csv", batch=batches())


def of_surveys(name):
    """Return an input that a project has only if it has surveys."""
    return lambda wildcards: [] if ONLY_TABLES else f"results/{wildcards.subfolder}{name}"


def validation_batches(wildcards):
    # This is imported here so that other targets do not have to load pandas and scipy.
    from spawnest.studies.validation.pooling import pool_batches
    from spawnest.studies.validation.study import batches

    return [
        *expand("results/validation/batches/{batch}.csv", batch=batches(settings.effort)),
        *expand("results/validation/pools/{batch}.csv", batch=pool_batches(settings.effort)),
    ]


def known_effect_batches(wildcards):
    from spawnest.studies.validation.known_effects import effect_batches

    return expand("results/validation/effects/{batch}.csv", batch=effect_batches(settings.effort))


def evidence_batch_files(wildcards):
    from spawnest.studies.validation.evidence.batches import evidence_batches

    return expand(
        "results/validation/evidence/batches/{batch}.csv", batch=evidence_batches(settings.effort)
    )


def index_inputs(entry):
    if entry.method == "recommended":
        return "results/record.json"
    return [] if entry.file else ["results/clean/seasons.json", "results/clean/notes.json"]
