# This file connects the cache (spawnest/pipeline/cache/) to every rule, so it is included last.

from functools import cache, partial

from spawnest.fingerprints import fingerprint
from spawnest.pipeline.cache import outdated, safety_copies
from spawnest.pipeline.cache.forcing import write_request
from spawnest.pipeline.cache.job_records import changed_files, checksum, recorded_files
from spawnest.pipeline.cache.older_pages import left_behind, tables_and_pages
from spawnest.pipeline.job_log import print_note, stop_on_bad_input
from spawnest.pipeline.stopping import cancel_lost_jobs, interrupt, on_stop_signals
from spawnest.pipeline.store.record import recorded_numbers
from spawnest.pipeline.store.seasons import read_seasons

SCRIPTS = pipeline_root() / "workflow" / "scripts"
OUTDATED = outdated.OutdatedFolder()
AT_START = {}
RULE_NAMES = [one.name for one in WORKFLOW.own_rules()]


@cache
def code_of(script, notebook=None):
    """Return the fingerprint of a rule's script and notebook, and of all that they can run."""
    notebooks = [Path(notebook)] if notebook else []
    # A notebook's text is in its comments, which a fingerprint leaves out.
    return digest(fingerprint(SCRIPTS / Path(script).name, *notebooks), *map(checksum, notebooks))


# This is first called before `check_job` has forced anything.
forced_by_user = cache(WORKFLOW.forced)


@cache
def check_job(log, outputs):
    """Make Snakemake run a job again unless its files are exactly as the job left them."""
    WORKFLOW.use_relative_lock_folder()
    forced_by_user()
    recorded = recorded_files(log)
    changed = changed_files(recorded)
    if changed or (not recorded and any(Path(path).exists() for path in outputs)):
        if WORKFLOW.runs_jobs:
            OUTDATED.keep_copies(changed)
        WORKFLOW.force(outputs)


with stop_on_bad_input():
    WORKFLOW.connect(code_of, check_job)


def trends_basis():
    """Return a hash of all that the trends depend on."""
    names = {"seed", "level", "totals", "goals", "decline", "escapements", "status", "as_of"}
    surveyed = () if ONLY_TABLES else (
        [job.tasks for job in read_jobs("results").values() if job.step in WITH_DRAWS],
        *read_seasons("results/clean/seasons.json", blank=True),
        recorded_numbers(Path("results")),
    )
    return digest(
        *surveyed,
        settings.model_dump(include=names),
        contents_of(settings.escapements),
        *map(code_of, ("run_tasks.py", "find_trends.py")),
    )


def population_basis(*entries):
    """Return a hash of all that the results of these populations depend on."""
    return digest(
        [(entry.model_dump(), contents_of(entry.files())) for entry in entries],
        [management_of(entry, settings) for entry in entries],
        any(entry.escapement.stream for entry in entries) and trends_basis(),
        settings.model_dump(include={"seed", "level"}),
        *map(code_of, ("read_population.py", "fit_population.py")),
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


def outdated_indices(used):
    """Yield the files of the indices that were removed, or that no longer fit the project."""

    def basis(entry):
        read = [checksum(path) for path in expand(index_inputs(entry))]
        return digest(entry.model_dump(), contents_of([entry]), read, OF_INDICES)

    for folder in outdated.own_entries(Path("results/index")):
        entry = INDICES.get(folder.name)
        if not (entry and outdated.is_current(folder / "report.html", partial(basis, entry), used)):
            yield from expand(rules.make_index.output, index=folder.name)


def move_outdated_results():
    """Move aside the results that would otherwise lie beside the new ones as if they were current."""
    if (used := WORKFLOW.outputs_of_run()) is None:
        OUTDATED.move(left_behind(AT_START, "pooled" in settings.methods))
        return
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
    if is_estimated or any(Path(page) in used for page in INDEX_PAGES):
        paths += map(Path, outdated_indices(used))
    OUTDATED.move(path for path in paths if path not in used)
    for folder in folders:
        outdated.remove_unused_receipts(folder, used)


def note_older_table(used):
    """Tell the user if this run has left the main table behind the project's data or settings."""
    table = Path("results/escapement.csv")

    def basis():
        blank = read_seasons("results/clean/seasons.json", blank=True)
        tasks = [job.tasks for job in read_jobs("results").values() if job.is_wanted]
        notes = checksum("results/clean/notes.json")
        return digest(tasks, *blank, notes, settings.model_dump(include=set(PLANNED_SETTINGS)))

    if table.is_file() and not outdated.is_current(table, basis, used):
        print_note(
            "results/escapement.csv and results/report.html are from earlier data or settings. "
            "To bring them up to date, give the command `spawnest run`."
        )


def at_start():
    # Snakemake has put in a handler of its own, which would wait for the running jobs.
    on_stop_signals(interrupt)
    if lost := cancel_lost_jobs(RULE_NAMES):
        print_note(f"An earlier run left these jobs in SLURM's queue. They are cancelled: {', '.join(lost)}.")
    write_request(*forced_by_user())
    AT_START.update(tables_and_pages())
    safety_copies.keep_safety_copies()


def after_success():
    safety_copies.drop_safety_copies()
    move_outdated_results()


def after_error():
    cancel_lost_jobs(RULE_NAMES)
    safety_copies.restore_deleted_results()
    OUTDATED.move(left_behind(AT_START, "pooled" in settings.methods))


onstart:
    at_start()


onsuccess:
    after_success()


onerror:
    after_error()


if WORKFLOW.is_module:
    WORKFLOW.add_handlers(onstart=at_start, onsuccess=after_success, onerror=after_error)
