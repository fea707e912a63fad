"""Find the installed workflow, and make a new project folder from it."""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path

import yaml

from spawnest.errors import InputError
from spawnest.tables import write_text

_CONFIG, _EXAMPLE = "config/config.yaml", "resources/example"
_FOR_SNAKEMAKE = {
    "Snakefile": "workflow/project/Snakefile",
    "profiles/default/config.yaml": "workflow/project/profile.yaml",
}
_SETTING = re.compile(r"^(\w+):.*\n(?: .*\n)*", re.MULTILINE)


def pipeline_root() -> Path:
    """Return the folder of the Snakefile. It is in the installed package, or else in the clone."""
    package = Path(__file__).parents[1]
    carried = package / "_pipeline"
    return carried if carried.is_dir() else package.parents[1]


def configuration_with(settings: Mapping[str, object]) -> str:
    """Return the text of the example's configuration, with its comments and with these settings."""

    def replaced(found: re.Match[str]) -> str:
        if (name := found[1]) not in settings:
            return found[0]
        return yaml.safe_dump({name: settings[name]}, sort_keys=False, allow_unicode=True)

    return _SETTING.sub(replaced, (pipeline_root() / _CONFIG).read_text(encoding="utf-8"))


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
        for name, template in _FOR_SNAKEMAKE.items():
            if not (folder / name).exists():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(root / template, folder / name)
        if empty:
            write_text(folder / _CONFIG, configuration_with({"surveys": [], "assumptions": []}))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Name a folder that you can write.") from None
