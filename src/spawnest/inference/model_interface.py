"""The interface that a model must provide so that the particle filter can run it.

A model is a named tuple of arrays, together with a compiled `step` function. The particles are the
columns of one array. Its first two rows are the same in every model, the next rows hold the
parameters, and the remaining rows hold the model's own state. The filter is compiled separately for
each model, so it loses no time in choosing the step while it runs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from spawnest.arrays import BoolArray, FloatArray
from spawnest.fast_math.compiling import by_class
from spawnest.fast_math.draws import RandomState

PRESENT, ARRIVED, FIRST_PARAMETER = 0, 1, 2
"""The rows for the fish alive in the stream, the fish arrived so far, and the first parameter."""


class Process(Protocol):
    """A model together with the surveys of one season."""

    @property
    def counts(self) -> FloatArray:
        """The count at each step of the filter. It is NaN on a day without a survey."""

    @property
    def rows(self) -> int:
        """The number of values that each particle keeps from step to step."""

    @property
    def work_rows(self) -> int:
        """The number of rows of working memory that a step needs."""


class Priors(NamedTuple):
    """A normal prior for each parameter. An infinite `sd` means a flat prior."""

    mean: FloatArray
    sd: FloatArray
    drawn: BoolArray
    """Whether each particle draws its own value of the parameter, so the filter integrates over it.

    IF2 maximises over the other parameters, whose log priors are added to the log-likelihood.
    """
    proposal_mean: FloatArray
    proposal_sd: FloatArray
    """The mean and standard deviation of the importance sampling proposal for the drawn parameters.

    The weights correct for the proposal, so it changes only the Monte Carlo error.
    """

    @classmethod
    def of(cls, mean: FloatArray, sd: FloatArray, drawn: BoolArray) -> "Priors":
        """Return priors whose proposal distribution is the prior itself."""
        return cls(mean, sd, drawn, mean, sd)

    def penalty(self, parameters: FloatArray) -> float:
        """Return the log prior density of the parameters that are not drawn, up to a constant."""
        z = (parameters - self.mean)[~self.drawn] / self.sd[~self.drawn]
        return float(-0.5 * z @ z)


@dataclass(frozen=True)
class Problem:
    """Everything that is needed to fit a model to one season. Parameter 0 is log escapement."""

    process: Process
    names: tuple[str, ...]
    priors: Priors
    start: FloatArray
    """The starting values of the parameters, guessed from the counts."""
    scale: FloatArray
    """The likely error of each starting value. It scales the random starts and the random walk."""
    walk_every_step: bool
    """Whether IF2 perturbs the parameters at every survey, or only at the start of each pass."""
    uses_posterior_mean: bool = False
    """Whether the estimate is the posterior mean of log escapement. If not, it is the maximum."""
    least_sd: float = 0.0
    """The smallest standard deviation that log escapement can have, however good the counts are."""
    floor: float = -math.inf
    """The smallest possible log escapement. The posterior mean gives no weight to lower values."""


Step = Callable[[Any, int, bool, FloatArray, FloatArray, RandomState, FloatArray], None]
"""It moves the particles to a survey, and adds the log density of its count to their log weights.

Its arguments are the process, the survey, whether the parameters have moved since the last step,
the particles, working memory, the random state and the log weights. Survey 0 starts the run.
"""
_STEPS: dict[type, Step] = {}
step = by_class(_STEPS)


def register_step(kind: type, compiled_step: Step) -> None:
    """Make the particle filter use `compiled_step` for models of the type `kind`."""
    _STEPS[kind] = compiled_step
