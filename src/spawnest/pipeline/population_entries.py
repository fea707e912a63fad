"""The populations that a project models, and the folder of each."""

from typing import Any, NamedTuple

from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.sections import TableFile
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.stock_settings import EscapementSource, Population
from spawnest.pipeline.store.seasons import file_name


class Example(NamedTuple):
    """A worked example of the population model."""

    name: str
    credit: str
    goal: tuple[float, float] | None = None
    flat_beta: bool = False


EXAMPLES = {
    "skagit": Example(
        "Skagit River steelhead",
        "Escapements, ages and catches of 1978 to 2015, from M. D. Scheuerell's ASSESSOR.",
    ),
    "speel": Example(
        "Speel Lake sockeye",
        "Escapements, ages and harvests of 1983 to 2019, and the goal, from the Alaska Department "
        "of Fish and Game. The agency's own model gives an Smsy of 5,946. This fit has a flat "
        "prior on beta. With SpawnEst's default prior, Smsy is about a third higher.",
        (4000, 9000),
        flat_beta=True,
    ),
}


def own_populations(settings: Settings) -> dict[str, Population]:
    """Return the configuration's populations, each under the name of its folder."""
    return {file_name(entry.name): entry for entry in settings.populations}


def management_of(entry: Population | None, settings: Settings) -> dict[str, Any]:
    """Return the population's `goal`, and the `status` entry that uses its benchmarks, if any.

    The goal is the one that names the population, or else that of its stream.
    """
    if entry is None:
        return {}
    source = entry.escapement
    goals = [goal for goal in settings.goals if goal.stream == entry.name] or [
        goal
        for goal in settings.goals
        if source.stream
        and matches(goal.stream, source.stream)
        and (source.species is None or matches(goal.species, source.species))
    ]
    found = {
        "goal": max(reversed(goals), key=lambda goal: bool(goal.stream), default=None),
        "status": next((one for one in settings.status if one.population == entry.name), None),
    }
    return {name: one.model_dump() for name, one in found.items() if one}


def example(folder: str) -> Population:
    """Return one of the `EXAMPLES`. Its files are downloaded if necessary."""
    from spawnest.pipeline.published import published_file

    if folder == "speel":
        escapement = ages = catch = str(published_file("speel/Speel_sockeye.csv"))
        columns = {"escapement": "w", "cv": "cv.w"}, {"harvest": "h.b", "cv": "cv.hb"}
    else:
        escapement, ages, catch = (
            str(published_file(f"skagit/SkagitSthd{part}.csv")) for part in ("Esc", "Age", "Catch")
        )
        columns = {}, {}
    return Population(
        name=EXAMPLES[folder].name,
        escapement=EscapementSource(file=escapement, columns=columns[0]),
        ages=TableFile(file=ages),
        harvest=TableFile(file=catch, columns=columns[1]),
    )
