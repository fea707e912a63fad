"""Write and read the joint model's draws of escapement, and the indices that gave them.

The file holds each season's draws under the name of its folder. An index's draws are under that
name and its number, and the entry `indices` describes them all in JSON.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from spawnest.analysis.tasks import Output
from spawnest.joint.index import Index, Part, Scale
from spawnest.pipeline.store.arrays import read_arrays, write_arrays
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.store.seasons import folder_name

_DESCRIBED = "indices"


def write_joint_draws(path: Path, output: Output) -> None:
    arrays: dict[str, Any] = {folder_name(key): x for key, x in output.log_fish.items()}
    described = {}
    for key, indices in output.indices.items():
        name = folder_name(key)
        described[name] = [(index.name, index.parts) for index in indices]
        arrays |= {f"{name} {at}": index.log_fish for at, index in enumerate(indices)}
    write_arrays(
        path, arrays | {_DESCRIBED: np.frombuffer(json.dumps(described).encode(), np.uint8)}
    )


def _part(label: str, sd: float, scales: list[Any], is_lasting: bool) -> Part:
    return Part(label, sd, tuple(Scale(*scale) for scale in scales), is_lasting)


def read_joint_draws(results_path: Path, path: Path) -> Output:
    """Return the results in one file, with their draws and indices from another."""
    results, arrays = read_results(results_path), read_arrays(path)
    described = json.loads(arrays[_DESCRIBED].tobytes()) if _DESCRIBED in arrays else {}
    keys = {folder_name(result.key): result.key for result in results}
    indices = {
        keys[name]: [
            Index(kind, arrays[f"{name} {at}"], tuple(_part(*part) for part in parts))
            for at, (kind, parts) in enumerate(own)
        ]
        for name, own in described.items()
    }
    log_fish = {key: arrays[name] for name, key in keys.items() if name in arrays}
    return Output(results, log_fish=log_fish, indices=indices)
