"""Find the installed workflow, and make a new project folder from it."""

import re
import shutil
from pathlib import Path

from spawnest.errors import InputError

_CONFIG, _EXAMPLE = "config/config.yaml", "resources/example"
_EXAMPLE_ENTRIES = re.compile(r"^(surveys|assumptions):\n(?: .*\n)+", re.MULTILINE)


def pipeline_root() -> Path:
    """Return the folder of the Snakefile. It is in the installed package, or else in the clone."""
    package = Path(__file__).parents[1]
    carried = package / "_pipeline"
    return carried if carried.is_dir() else package.parents[1]


def init_project(folder: Path, empty: bool = False) -> None:
    """Copy the configuration into `folder`, with the example counts unless it is to be `empty`.

    Nothing is overwritten.
    """
    root = pipeline_root()
    sources = [
        file
        for name in (_CONFIG, "config/schema.json", *([] if empty else [_EXAMPLE]))
        for file in (root / name, *(root / name).rglob("*"))
        if file.is_file()
    ]
    copies = {source: folder / source.relative_to(root) for source in sources}
    for copy in copies.values():
        if copy.exists():
            raise InputError(f"{copy} already exists, and is left as it is. Name a new folder.")
    try:
        for source, copy in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        if empty:
            text = (root / _CONFIG).read_text(encoding="utf-8")
            (folder / _CONFIG).write_text(_EXAMPLE_ENTRIES.sub(r"\1: []\n", text), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Name a folder that you can write.") from None
