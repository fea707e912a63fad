"""What happens as a run starts, before Snakemake decides which jobs to run."""

import atexit
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from spawnest.errors import InputError
from spawnest.pipeline.frozen_inputs import FrozenInputs, freeze_inputs, frozen_inputs
from spawnest.pipeline.job_log import print_note, protection_as_bad_input, stop_on_bad_input
from spawnest.pipeline.lock import lock_project, require_writable_project
from spawnest.pipeline.record.final import FINAL_FILE
from spawnest.pipeline.record.keeping import restore_lost_finals
from spawnest.pipeline.sections import TableFile
from spawnest.pipeline.settings import Settings, load_settings, settings_of_module
from spawnest.pipeline.snakemake_internals import Workflow
from spawnest.pipeline.stopping import interrupt, on_stop_signals
from spawnest.pipeline.yaml_files import overrides_as_typed

_ABOUT_CONDA = (
    "SpawnEst's rules have no conda environments of their own. They run in the environment in "
    "which Snakemake was started. To make that with conda, give `conda env create --file "
    "envs/conda.yaml` in a clone, activate `spawnest`, and give `pip install --no-deps .`."
)


def _input_files(settings: Settings) -> list[str | Path]:
    tables: list[TableFile | None] = [*settings.surveys, settings.known, settings.samples]
    tables += [*settings.covariates, *settings.escapements]
    tables += [*(t for one in settings.populations for t in one.files())]
    return [
        *(path for entry in settings.indices for path in entry.paths()),
        *filter(None, [settings.template]),
        *(path for table in tables if table for path in table.paths()),
        *[FINAL_FILE] * FINAL_FILE.exists(),
    ]


def _real_overrides(overrides: Mapping[str, object], settings: Settings) -> dict[str, Any]:
    """Return the overrides that change a setting, in a form that can be written as JSON."""
    if overrides:
        with suppress(InputError):
            own = load_settings(Path.cwd())
            overrides = {
                n: x for n, x in overrides.items() if getattr(own, n) != getattr(settings, n)
            }
    plain: dict[str, Any] = json.loads(json.dumps(overrides, default=str))
    return plain


def _settings(
    workflow: Workflow, config: Mapping[str, object]
) -> tuple[Mapping[str, object], Settings]:
    """Return what Snakemake was given, and the settings. A module's `config` is all of them."""
    if workflow.has_own_config:
        return config, settings_of_module(Path.cwd(), config)
    given = overrides_as_typed(config, *workflow.config_sources, Settings)
    return given, load_settings(Path.cwd(), given)


def start_run(workflow: Workflow, config: Mapping[str, object]) -> FrozenInputs:
    """Return the settings and inputs of this run. `config` is what Snakemake was given.

    The main process locks the project and freezes them. A job on a cluster only reads them.
    """
    if not workflow.is_main_process:
        return frozen_inputs()
    with stop_on_bad_input(), protection_as_bad_input():
        if workflow.moves_files:
            raise InputError(
                "SpawnEst's rules write to results/ and logs/, and cannot take a `prefix`. Remove "
                "it from the `module`."
            )
        if workflow.wants_conda:
            print_note(_ABOUT_CONDA)
        overrides, settings = _settings(workflow, config)
        is_trial = workflow.is_trial
        if not is_trial:
            require_writable_project()
            on_stop_signals(interrupt)
            atexit.register(lock_project().close)
            for note in restore_lost_finals():
                print_note(note)
        values, files = settings.model_dump(mode="json"), _input_files(settings)
        return freeze_inputs(values, _real_overrides(overrides, settings), files, is_trial)
