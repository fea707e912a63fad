"""What a model must offer for the particle filter to run it.

A model is a named tuple of arrays with a compiled `step`. Particles are the columns of one array:
two rows that every model fills, then its parameters, then whatever state it likes. The filter is
compiled once for each kind of model, so nothing is looked up while it runs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numba.extending import overload

from spawnest.arrays import BoolArray, FloatArray
from spawnest.kernels.compiling import OPTIONS
from spawnest.kernels.draws import RandomState

PRESENT, ARRIVED, FIRST_PARAMETER = 0, 1, 2
"""Rows: fish alive in the stream, fish that have arrived so far, and where parameters begin."""


class Process(Protocol):
    """A model bound to one season's surveys."""

    @property
    def counts(self) -> FloatArray:
        """One for each step. NaN steps the run forward without a survey."""

    @property
    def rows(self) -> int:
        """Rows that each particle carries from step to step."""

    @property
    def work_rows(self) -> int:
        """Rows of scratch space that a step needs."""


class Priors(NamedTuple):
    """A normal prior for each parameter; an infinite `sd` is flat."""

    mean: FloatArray
    sd: FloatArray
    drawn: BoolArray
    """Each particle draws these for itself, so the filter integrates over them.

    IF2 maximises over the others, and their priors are added to the log-likelihood.
    """
    proposal_mean: FloatArray
    proposal_sd: FloatArray
    """Where the draws are made. Weights correct for it, so it changes only the filter's noise."""

    @classmethod
    def of(cls, mean: FloatArray, sd: FloatArray, drawn: BoolArray) -> "Priors":
        return cls(mean, sd, drawn, mean, sd)

    def penalty(self, parameters: FloatArray) -> float:
        """The log prior of the parameters that are not drawn, up to a constant."""
        return float(-0.5 * np.sum(((parameters - self.mean) / self.sd)[~self.drawn] ** 2))


@dataclass(frozen=True)
class Problem:
    """Everything that inference needs to fit one season. Parameter 0 is log escapement."""

    process: Process
    names: tuple[str, ...]
    priors: Priors
    start: FloatArray
    """A first guess, from the counts."""
    scale: FloatArray
    """How far off that guess may be. Starts are scattered, and IF2 walks, in these units."""
    walk_every_step: bool
    """Whether IF2 perturbs at every survey, or only as each pass begins."""
    centred: bool = False
    """Whether the estimate is the centre of the profile, or else its top."""
    least_sd: float = 0.0
    """Log escapement is at least this uncertain, whatever the counts."""


def step(
    process: Process,
    survey: int,
    moved: bool,
    particles: FloatArray,
    work: FloatArray,
    random_state: RandomState,
    log_weights: FloatArray,
) -> None:
    """Carry the particles to `survey` and add the log density of its count to `log_weights`.

    Survey 0 starts the run. `moved` says that the parameters changed since the last step.
    """
    raise NotImplementedError("step exists only inside compiled code")


_STEPS: dict[type, Callable[..., None]] = {}


def register_step(kind: type, compiled_step: Callable[..., None]) -> None:
    _STEPS[kind] = compiled_step


@overload(step, jit_options=OPTIONS, strict=False)
def _choose_step(process: Any, *_: object) -> Callable[..., None]:  # noqa: ANN401
    chosen = _STEPS[process.instance_class]
    return lambda process, *rest: chosen(process, *rest)
