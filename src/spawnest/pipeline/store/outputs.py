"""Write and read the output of a task. The models are imported only when they are needed."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from spawnest.analysis.steps import WITH_DRAWS, WITH_RESULTS, Step
from spawnest.analysis.tasks import Output, Task
from spawnest.pipeline.store import file_names as names
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.pipeline.store.joint_draws import read_joint_draws, write_joint_draws
from spawnest.pipeline.store.results import read_results, write_results
from spawnest.pipeline.store.seasons import file_name, folder_name, series_file
from spawnest.tables import write_text

_OF_A_FIT = {
    Step.SEARCH: (names.SEARCHES, names.RUNS),
    Step.RESCORE: (names.SCORES,),
    Step.PROFILE: (names.ESTIMATE, names.PROFILE),
}


def files_of(task: Task, folder: Path) -> list[Path]:
    """Return a task's files in a folder of results. If it has results, they are in the first."""
    key, method = task.seasons[0].key, task.methods[0]
    season = folder / "seasons" / folder_name(key)
    match task.step:
        case Step.BASELINES:
            return [season / names.BASELINES]
        case Step.DRAW:
            return [season / names.DRAWS]
        case Step.SERIES:
            own = folder / "series" / series_file(key)
            return [own / name for name in names.of_a_series(method)]
        case Step.JOIN:
            return [
                folder / "joint" / file_name(key.species) / name for name in names.OF_A_JOINT_FIT
            ]
        case Step.POOL:
            return [folder / "pools" / file_name(key.species) / name for name in names.OF_A_POOL]
    return [season / method / name for name in _OF_A_FIT[task.step]]


def write_output(task: Task, folder: Path, output: Output) -> None:
    first, *others = files_of(task, folder)
    if task.step is Step.DRAW:
        arrays = asdict(output.draws) if output.draws else {}
        write_arrays(first, {name: x for name, x in arrays.items() if x is not None})
    elif task.step in WITH_RESULTS:
        write_results(first, output.results)
    if output.fit:
        from spawnest.pipeline.store.fits import write_stage

        write_stage(first.parent, task.step, output.fit)
    if task.step in WITH_DRAWS:
        write_joint_draws(others[0], output)
    if task.step is Step.POOL:
        _, effects, notes = others
        species = {"species": task.seasons[0].key.species}
        write_text(effects, "".join(f"{json.dumps(species | asdict(e))}\n" for e in output.effects))
        write_text(notes, "".join(f"{note}\n" for note in output.notes))


def read_output(task: Task, folder: Path, with_draws: bool = False) -> Output:
    """Return as much of a task's stored output as a later task or `finish` reads."""
    first, *others = files_of(task, folder)
    if with_draws and task.step in WITH_DRAWS:
        return read_joint_draws(first, others[0])
    if task.step in WITH_RESULTS:
        return Output(read_results(first))
    if task.step is Step.DRAW:
        from spawnest.pooling.season_draws import SeasonDraws

        arrays: dict[str, Any] = read_arrays(first)
        return Output(draws=SeasonDraws(**arrays) if arrays else None)
    from spawnest.pipeline.store.fits import read_fit

    return Output(fit=read_fit(first.parent, task))
