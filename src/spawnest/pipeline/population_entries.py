"""The populations that a project models, and the folder of each."""

from spawnest.pipeline.settings import EscapementSource, Population, Settings, TableFile
from spawnest.pipeline.store.seasons import file_name

SKAGIT = "Skagit River steelhead"
SKAGIT_CREDIT = "Escapements, ages and catches of 1978 to 2015, from M. D. Scheuerell's ASSESSOR."


def own_populations(settings: Settings) -> dict[str, Population]:
    """Return the configuration's populations, each under the name of its folder."""
    return {file_name(entry.name): entry for entry in settings.populations}


def skagit() -> Population:
    """Return the example of Skagit River steelhead. Its files are downloaded if necessary."""
    from spawnest.pipeline.published import published_file

    escapement, ages, catch = (
        str(published_file(f"skagit/SkagitSthd{part}.csv")) for part in ("Esc", "Age", "Catch")
    )
    return Population(
        name=SKAGIT,
        escapement=EscapementSource(file=escapement),
        ages=TableFile(file=ages),
        harvest=TableFile(file=catch),
    )
