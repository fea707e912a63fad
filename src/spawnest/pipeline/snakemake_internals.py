"""The only module that uses names of Snakemake which its documentation does not promise.

pyproject.toml caps Snakemake's version. If a name is missing all the same, each use falls back to
something slower or plainer, and never to an older result.
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from spawnest.errors import InputError

T = TypeVar("T")
Rule = Any
Wildcards = Any


def _or_else(private: Callable[[], T], fallback: T) -> T:
    try:
        return private()
    except AttributeError:
        return fallback


def _was_given(*options: str) -> bool:
    return any(word.partition("=")[0] in options for word in sys.argv)


class Workflow:
    """Snakemake's `workflow` object, as the Snakefile needs it."""

    def __init__(self, workflow: Any) -> None:  # noqa: ANN401
        self._workflow = workflow

    @property
    def is_main_process(self) -> bool:
        """Whether this is the user's own Snakemake, and not one that runs a job on a cluster."""
        return _or_else(lambda: self._workflow.is_main_process, not _was_given("--mode"))

    @property
    def is_dry_run(self) -> bool:
        fallback = _was_given("-n", "--dry-run", "--dryrun")
        return _or_else(lambda: self._workflow.output_settings.dryrun, fallback)

    @property
    def runs_jobs(self) -> bool:
        """Whether jobs will be run, and not only listed or drawn."""
        return not self.is_dry_run and _or_else(
            lambda: bool(self._workflow.execution_settings), True
        )

    @property
    def config_sources(self) -> tuple[Sequence[str], Sequence[str]]:
        """The files of --configfile and the words of --config. Without them, 0412 needs quotes."""
        files: Sequence[str] = _or_else(lambda: self._workflow.overwrite_configfiles, ())
        return files, _or_else(lambda: self._workflow.config_settings.config_args or (), ())

    def forced(self) -> tuple[list[str], list[str]]:
        """Return the forced rules and files. If they are not known, only --forceall works."""
        every = [one.name for one in self._workflow.rules if _was_given("-F", "--forceall")]
        rules = _or_else(lambda: [one.name for one in self._workflow.dag.forcerules], every)
        return rules, _or_else(lambda: [*map(str, self._workflow.dag.forcefiles)], [])

    def force(self, outputs: Sequence[str]) -> None:
        """Have the job with these outputs run again. Deleting them has the same effect."""
        try:
            self._workflow.dag.forcefiles.update(outputs)
        except AttributeError:
            for path in outputs if self.runs_jobs else ():
                Path(path).unlink(missing_ok=True)

    def outputs_of_run(self) -> set[Path] | None:
        """Return the outputs of every job that the targets need, or None if that is not known."""
        return _or_else(
            lambda: {Path(p) for job in self._workflow.dag.jobs for p in job.output}, None
        )

    def use_relative_lock_folder(self) -> None:
        """Keep Snakemake from reading braces in the project's path, as in {2024}, as a wildcard."""
        if _or_else(lambda: self._workflow.persistence._lockdir, None):
            self._workflow.persistence._lockdir = str(Path(".snakemake", "locks"))

    def connect(
        self,
        code_of: Callable[[str, str | None], str],
        check: Callable[[str, tuple[str, ...]], None],
    ) -> None:
        """Give each rule that has a script the parameter `code`, and have each of its jobs checked.

        `code_of` takes the rule's script and notebook. `check` takes a job's log and outputs, just
        before Snakemake decides whether the job has to run. No result could be trusted without
        these, so there is no fallback.
        """

        def connect_one(rule: Rule) -> None:
            def checked(wildcards: Wildcards) -> list[str]:
                if self.is_main_process:
                    outputs, _ = rule.expand_output(dict(wildcards.items()))
                    (log,) = rule.expand_log(dict(wildcards.items()))
                    check(str(log), tuple(map(str, outputs)))
                return []

            notebook = rule.input.get("notebook")
            rule.set_params(code=lambda wildcards: code_of(rule.script, notebook and str(notebook)))
            rule.set_input(checked)

        for rule in self._workflow.rules:
            if not all(hasattr(rule, name) for name in _OF_A_RULE):
                raise InputError(
                    "This version of Snakemake cannot tell SpawnEst which results are current. "
                    "Install SpawnEst again, so that it gets a version that it supports."
                )
            if rule.script:
                connect_one(rule)


_OF_A_RULE = ("script", "input", "set_params", "set_input", "expand_output", "expand_log")
