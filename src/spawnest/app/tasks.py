"""The work that the app runs in a background process. Each task yields its results one by one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from spawnest.analysis.estimating import compute
from spawnest.analysis.tasks import Output, Task
from spawnest.api.survey_power import compare_designs
from spawnest.data.season_data import SeasonData
from spawnest.design.own_stream import describe
from spawnest.design.power import Answer, Question, Trials
from spawnest.evidence.live.explanation import explain
from spawnest.evidence.live.warm_up import warm_up
from spawnest.plot_style import png
from spawnest.reports.plots.power import draw_designs
from spawnest.reports.plots.season import draw_fit
from spawnest.reports.report import DrawnFit


@dataclass(frozen=True)
class Fitted:
    """The output of a task. That of one season's state-space fit comes with its figure."""

    output: Output
    drawn: DrawnFit | None = None


Fits = Mapping[str, Fitted]
"""The finished fits, each under the key of its task."""


def get_ready() -> Iterator[bytes]:
    """Fit and draw an invented season, so that the user's first fit is as quick as later ones."""
    yield png(draw_fit(warm_up()))


def fit(tasks: Sequence[Task], cores: int = 1) -> Iterator[tuple[str, Fitted]]:
    """Yield the output of each task with its key, as it finishes."""
    for task in tasks:
        (output,) = compute([task], cores, keeps_fits=True)
        drawn = DrawnFit(png(draw_fit(output.fit)), explain(output.fit)) if output.fit else None
        yield task.key, Fitted(replace(output, fit=None), drawn)


@dataclass(frozen=True)
class Plan:
    question: Question
    seed: int
    designs: list[Answer]
    census: Answer
    figure: bytes


def plan(question: Question, seed: int) -> Iterator[Plan]:
    found = compare_designs(Trials(question, seed))
    designs, census = found.designs, found.census
    yield Plan(question, seed, designs, census, png(draw_designs(designs, census, question.years)))


def describe_run(seasons: Sequence[SeasonData], seed: int) -> Iterator[Question]:
    yield describe(seasons, {}, seed)
