"""The linear model of the seasons that have several indices.

Escapement has a flat prior, so a season's indices inform the errors only through their differences
from its first index. These are its contrasts. In the arrays, the first axis is the Markov chain.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from spawnest.arrays import FloatArray
from spawnest.joint.index import Index

_LEAST_VARIANCE = 0.02**2
"""Added to the variance of each contrast, because a few distinct draws could give too little."""


def _inverses(matrices: FloatArray) -> FloatArray:
    """Invert many small positive definite matrices, by Gauss-Jordan elimination of all at once.

    numpy's own function takes them one at a time, which is several times slower.
    """
    cells = np.moveaxis(matrices, (-2, -1), (0, 1)).copy()
    for k in range(len(cells)):
        column, per_pivot = cells[:, k].copy(), 1 / cells[k, k]
        cells[:, k], cells[k, k], column[k] = 0, 1, 0
        cells[k] *= per_pivot
        cells -= column[:, None] * cells[k]
    return np.moveaxis(cells, (0, 1), (-2, -1))


class Contrasts:
    """Draws all the parts at once, given their variances.

    The parts that only one season has are integrated out, so the work grows in proportion to the
    number of seasons.
    """

    def __init__(self, seasons: Sequence[Sequence[Index]], chains: int) -> None:
        own = [{part.label: part for one in indices for part in one.parts} for indices in seasons]
        uses = Counter(label for parts in own for label in parts)
        # With the most widely shared parts last, the factors of the matrix stay sparse.
        order = sorted(uses, key=lambda label: (uses[label] == 1, uses[label]))
        parts = {label: part for some in own for label, part in some.items()}
        self.parts = [parts[label] for label in order]
        self._shared = sum(times > 1 for times in uses.values())
        column = {label: at for at, label in enumerate(order)}
        width = max(map(len, seasons)) - 1
        self._shape = (chains, len(seasons), width)

        self._drawn = np.zeros((seasons[0][0].log_fish.size, len(seasons), width), np.float32)
        self._covariance = np.tile(_LEAST_VARIANCE * np.eye(width), (len(seasons), 1, 1))
        self._with_first = np.zeros((len(seasons), width))
        loads = sparse.dok_matrix((len(seasons) * width, len(order)))
        for at, (first, *others) in enumerate(seasons):
            size, drawn = len(others), [one.log_fish - first.log_fish for one in others]
            self._drawn[:, at, :size] = np.transpose(drawn)
            covariance = np.cov([first.log_fish, *drawn])
            self._covariance[at, :size, :size] += covariance[1:, 1:]
            self._with_first[at, :size] = covariance[0, 1:]
            for row, other in enumerate(others, at * width):
                for sign, index in ((1, other), (-1, first)):
                    for part in index.parts:
                        loads[row, column[part.label]] += sign * part.sd
        self._loads = loads.tocsr()
        self._transposed = self._loads.T.tocsr()
        self._prepare_products(chains, width)

    def _prepare_products(self, chains: int, width: int) -> None:
        """Find the fixed matrices that give each season's covariance, and the shared precision."""
        size, rows = self._shared, np.arange(self._loads.shape[0]).reshape(-1, width)
        left = self._loads[np.repeat(rows, width, axis=1).ravel()]
        right = self._loads[np.tile(rows, width).ravel()]
        self._own_products = left[:, size:].multiply(right[:, size:]).tocsr()
        left, right = left[:, :size].tolil(), right[:, :size].tolil()
        entries = [
            (a * size + b, row, x * y)
            for row in range(left.shape[0])
            for a, x in zip(left.rows[row], left.data[row], strict=True)
            for b, y in zip(right.rows[row], right.data[row], strict=True)
        ]
        cells, places, values = np.array(entries).reshape(-1, 3).T
        diagonal = np.arange(size) * (size + 1)
        used = np.union1d(cells, diagonal).astype(int)
        self._diagonal = used.searchsorted(diagonal)
        self._shared_products = sparse.csr_matrix(
            (values, (used.searchsorted(cells), places.astype(int))), (used.size, left.shape[0])
        )
        one = sparse.csc_matrix((np.ones(used.size), np.divmod(used, size or 1)), (size, size))
        self._precision = sparse.block_diag([one] * chains, format="csc")

    def _shared_change(
        self, weights: FloatArray, pull: FloatArray, variance: FloatArray
    ) -> FloatArray:
        """Solve the normal equations of the shared parts, for every chain."""
        if not self._shared:
            return pull
        cells = (self._shared_products @ weights.reshape(len(weights), -1).T).T
        cells[:, self._diagonal] += 1 / variance
        self._precision.data = cells.ravel()
        solver = splu(self._precision, "NATURAL", diag_pivot_thresh=0)
        return np.asarray(solver.solve(pull.ravel()).reshape(pull.shape))

    def draw(
        self, prior: FloatArray, variance: FloatArray, turn: int
    ) -> tuple[FloatArray, FloatArray]:
        """Turn a draw of the parts from their `prior` into one from their posterior.

        This is Matheron's rule, with the draws of the indices at `turn`. The second result is what
        to add to each first index's draw, because the contrasts also inform its own error.
        """
        (chains, _, width), size = self._shape, self._shared
        own = (self._own_products @ variance[:, size:].T).T.reshape(*self._shape, width)
        weights = _inverses(self._covariance + own)
        drawn = self._drawn.take(turn * chains + np.arange(chains), axis=0, mode="wrap")

        def misfit(parts: FloatArray) -> tuple[FloatArray, FloatArray]:
            left = drawn - (self._loads @ parts.T).T.reshape(self._shape)
            weighted = sum((weights[..., k] * left[..., k, None] for k in range(width)), 0 * left)
            return weighted, (self._transposed @ weighted.reshape(chains, -1).T).T

        parts = prior.copy()
        parts[:, :size] += self._shared_change(
            weights, misfit(parts)[1][:, :size], variance[:, :size]
        )
        weighted, pull = misfit(parts)
        parts[:, size:] += variance[:, size:] * pull[:, size:]
        return parts, -(weighted * self._with_first).sum(axis=-1)
