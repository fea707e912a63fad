# This file connects the cache (spawnest/pipeline/cache/) to every rule, so it is included last.

from functools import cache, partial

from spawnest.fingerprints import fingerprint
from spawnest.pipeline.cache import outdated
from spawnest.pipeline.cache.forcing import write_request
from spawnest.pipeline.cache.job_records import changed_files, checksum, recorded_files
from spawnest.pipeline.cache.older_pages import left_behind, tables_and_pages
from spawnest.pipeline.job_log import print_note
from spawnest.pipeline.store.record import recorded_numbers
from spawnest.pipeline.store.seasons import read_seasons

SCRIPTS = Path(workflow.basedir) / "workflow" / "scripts"
OUTDATED = outdated.OutdatedFolder()
AT_START = {}


@cache
def code_of(name):
    """Return the fingerprint of a rule's script and notebook, and of all that they can run."""
    one = workflow.get_rule(name)
    notebooks = [Path(one.input.notebook)] if "notebook" in one.input.keys() else []
    # A notebook's text is in its comments, which a fingerprint leaves out.
    return digest(
        fingerprint(SCRIPTS / Path(one.script).name, *notebooks), *map(checksum, notebooks)
    )


@cache
def forced_by_user():
    """Return the rules and files that the user has forced. Call it before others are added."""
    return [one.name for one in workflow.dag.forcerules], list(map(str, workflow.dag.forcefiles))


@cache
def force_if_damaged(log, outputs):
    """Make Snakemake run a job again unless its files are exactly as the job left them."""
    recorded = recorded_files(log)
    changed = changed_files(recorded)
    if changed or (not recorded and any(Path(path).exists() for path in outputs)):
        workflow.dag.forcefiles.update(outputs)
        if workflow.execution_settings and not workflow.dryrun:
            OUTDATED.keep_copies(changed)


def check_job(one, wildcards):
    """Check the stored files of a job. This is an input function that adds no input.

    Snakemake calls input functions just before it decides whether a job has to run.
    """
    if workflow.is_main_process:
        use_relative_lock_folder()
        forced_by_user()
        outputs, _ = one.expand_output(dict(wildcards.items()))
        (log,) = one.expand_log(dict(wildcards.items()))
        force_if_damaged(str(log), tuple(map(str, outputs)))
    return []


def use_relative_lock_folder():
    """Keep Snakemake from reading braces in the project's path, as in {2024}, as a wildcard."""
    if hasattr(workflow.persistence, "_lockdir"):
        workflow.persistence._lockdir = os.path.join(".snakemake", "locks")


def connect_cache(one):
    """Give a rule the parameter `code`, and have the stored files of its jobs checked."""
    one.set_params(code=lambda wildcards: code_of(one.name))
    one.set_input(lambda wildcards: check_job(one, wildcards))


for one in workflow.rules:
    if one.script:
        connect_cache(one)


def trends_basis():
    """Return a hash of all that the trends depend on."""
    names = {"seed", "effort", "level", "covariates", "totals", "goals", "decline"}
    surveyed = () if ONLY_TABLES else (
        read_plan("results/clean/pools.json"),
        *read_seasons("results/clean/seasons.json", blank=True),
        recorded_numbers(Path("results")),
    )
    return digest(
        *surveyed,
        settings.model_dump(include={*names, "escapements", "status"}),
        inputs_digest([*settings.covariates, *settings.escapements]),
        *map(code_of, ("draw_for_pooling", "pool_seasons", "find_trends")),
    )


def population_basis(*entries):
    """Return a hash of all that the results of these populations depend on."""
    return digest(
        [(entry.model_dump(), inputs_digest(entry.files())) for entry in entries],
        [management_of(entry, settings) for entry in entries],
        any(entry.escapement.stream for entry in entries) and trends_basis(),
        settings.model_dump(include={"seed", "level"}),
        *map(code_of, ("read_population", "fit_population")),
    )


def outdated_trends(used):
    """Yield the files of the trends, if they no longer fit the project."""

    def basis():
        return digest(trends_basis(), "pooled" in settings.methods)

    if not outdated.is_current(Path("results/trends.json"), basis, used):
        yield from expand(rules.find_trends.output, subfolder="")
    if not outdated.is_current(Path(rules.render_trends.output[0]), basis, used):
        yield from rules.render_trends.output
    judging = [POPULATIONS[Path(path).parent.name] for path in POPULATION_STATUSES]
    page = Path(rules.render_status.output.page)
    if not outdated.is_current(page, lambda: digest(basis(), population_basis(*judging)), used):
        yield from rules.render_status.output


def outdated_populations(used):
    """Yield the files of populations that were removed, or that no longer fit the project."""
    steps = (rules.read_population, rules.fit_population, rules.report_population)
    for folder in outdated.own_entries(Path("results/population")):
        entry = POPULATIONS.get(folder.name)
        files = expand([file for step in steps for file in step.output], population=folder.name)
        page, basis_of_one = folder / "report.html", partial(population_basis, entry)
        if not (entry and outdated.is_current(page, basis_of_one, used)):
            yield from files
    basis_of_all = partial(population_basis, *POPULATIONS.values())
    if not outdated.is_current(Path(rules.list_populations.output[0]), basis_of_all, used):
        yield from rules.list_populations.output


def move_outdated_results():
    """Move aside the results that would otherwise lie beside the new ones as if they were current."""
    used = {Path(path) for job in workflow.dag.jobs for path in job.output}
    OUTDATED.move(left_behind(AT_START, "pooled" in settings.methods, used))
    paths, folders = list(outdated.dropped_study_batches(used)), []
    for subfolder in ("", "archive/"):
        folder, own = Path("results", subfolder), settings_in(subfolder)
        if folder / "clean/batches.json" in used:
            on_request = not subfolder and outdated.pools_on_request(own, used)
            pooled = on_request or "pooled" in own.methods
            paths += outdated.dropped_estimates(folder, own, used, pooled)
            folders.append(folder)
    if Path("results") in folders:
        note_older_table(used)
    if is_estimated := Path("results") in folders or Path("results/trends.json") in used:
        paths += map(Path, outdated_trends(used))
    if is_estimated or Path(rules.list_populations.output[0]) in used:
        paths += map(Path, outdated_populations(used))
    OUTDATED.move(path for path in paths if path not in used)
    for folder in folders:
        outdated.remove_unused_receipts(folder, used)


def note_older_table(used):
    """Tell the user if this run has left the main table behind the project's data or settings."""
    table = Path("results/escapement.csv")

    def basis():
        unrelated = {"populations", "escapements", "status", "totals", "goals", "decline", "detail"}
        blank = read_seasons("results/clean/seasons.json", blank=True)
        pools = read_plan("results/clean/pools.json")
        return digest(pools, *blank, settings.model_dump(exclude=unrelated))

    if table.is_file() and not outdated.is_current(table, basis, used):
        print_note(
            "results/escapement.csv and results/report.html are from earlier data or settings. "
            "To bring them up to date, give the command `spawnest run`."
        )


onstart:
    write_request(*forced_by_user())
    AT_START.update(tables_and_pages())


onsuccess:
    move_outdated_results()


onerror:
    OUTDATED.move(left_behind(AT_START, "pooled" in settings.methods))
