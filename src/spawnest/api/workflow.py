"""The place of the workflow, for a Snakefile that includes it or uses it as a module."""

from spawnest.pipeline.layout import pipeline_root


def snakefile() -> str:
    """Return the path of SpawnEst's Snakefile, for `include:` or `module` in your own Snakefile.

    Examples:
        >>> import pathlib, spawnest
        >>> pathlib.Path(spawnest.snakefile()).name
        'Snakefile'
    """
    return str(pipeline_root() / "Snakefile")
