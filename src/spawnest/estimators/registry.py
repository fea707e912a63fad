"""The list of methods, to which the author of an estimator adds one."""

from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.kind import Method

__all__ = ["METHODS", "Method"]
