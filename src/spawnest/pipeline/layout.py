"""Find the installed workflow, and make a new project folder from it."""

import shutil
from pathlib import Path

from spawnest.errors import InputError

_STARTER_FILES = ("config/config.yaml", "config/schema.json", "resources/example")


def pipeline_root() -> Path:
    """Return the folder of the Snakefile. It is in the installed package, or else in the clone."""
    package = Path(__file__).parents[1]
    carried = package / "_pipeline"
    return carried if carried.is_dir() else package.parents[1]


def init_project(folder: Path) -> None:
    """Copy the configuration and the example counts into `folder`. Nothing is overwritten."""
    root = pipeline_root()
    sources = [
        file
        for name in _STARTER_FILES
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
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Name a folder that you can write.") from None
