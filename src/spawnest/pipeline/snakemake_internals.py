"""The only module that uses names of Snakemake which its documentation does not promise.

pyproject.toml caps Snakemake's version. If a name is missing all the same, each use falls back to
something slower or plainer, and never to an older result.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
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
        self._others = {rule.name for rule in workflow.rules if hasattr(rule, "script")}

    @property
    def is_main_process(self) -> bool:
        """Whether this is the user's own Snakemake, and not one that runs a job on a cluster."""
        return _or_else(lambda: self._workflow.is_main_process, not _was_given("--mode"))

    @property
    def is_dry_run(self) -> bool:
        fallback = _was_given("-n", "--dry-run", "--dryrun")
        return _or_else(lambda: self._workflow.output_settings.dryrun, fallback)

    @property
    def is_trial(self) -> bool:
        """Whether the jobs are only listed or drawn. This is known before the rules are read."""
        return self.is_dry_run or _was_given(*_ONLY_LOOKING)

    @property
    def runs_jobs(self) -> bool:
        """Whether jobs will be run. This is known once the rules have been read."""
        return not self.is_dry_run and _or_else(
            lambda: bool(self._workflow.execution_settings), True
        )

    @property
    def is_module(self) -> bool:
        """Whether these rules are being read as a module of another workflow."""
        return _or_else(lambda: not self._workflow.modifier.is_main_snakefile(), False)

    @property
    def has_own_config(self) -> bool:
        """Whether they are a module that was given a `config`."""
        return _or_else(lambda: self._workflow.modifier.skip_configfile, False)

    @property
    def moves_files(self) -> bool:
        """Whether they are a module that was given a `prefix` or a `replace_prefix`."""
        return (
            _or_else(lambda: self._workflow.modifier.path_modifier.modify("results/a"), "results/a")
            != "results/a"
        )

    @property
    def wants_conda(self) -> bool:
        methods: Any = _or_else(lambda: self._workflow.deployment_settings.deployment_method, ())
        return any("conda" in str(one).lower() for one in methods)

    def own_rules(self) -> list[Rule]:
        """Return SpawnEst's rules, without those of a workflow that uses them."""
        return [rule for rule in self._workflow.rules if rule.name not in self._others]

    def add_handlers(self, **handlers: Callable[[], None]) -> None:
        """Add to `onstart` and its like, as Snakemake ignores those of a module."""

        def after(earlier: Callable[[str], None], own: Callable[[], None], log: str) -> None:
            earlier(log)
            own()

        for name, handler in handlers.items():
            earlier = getattr(self._workflow, f"_{name}", lambda _: None)
            setattr(self._workflow, f"_{name}", partial(after, earlier, handler))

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

        for rule in self.own_rules():
            if not all(hasattr(rule, name) for name in _OF_A_RULE):
                raise InputError(
                    "This version of Snakemake cannot tell SpawnEst which results are current. "
                    "Install SpawnEst again, so that it gets a version that it supports."
                )
            if rule.script:
                connect_one(rule)


_OF_A_RULE = ("script", "input", "set_params", "set_input", "expand_output", "expand_log")
_ONLY_LOOKING = ("--rulegraph", "--dag", "--filegraph", "--d3dag", "--lint", "--list-rules")
