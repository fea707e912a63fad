"""Show how the escapement divides by sex, age and origin."""

from collections.abc import Iterator, Sequence

from spawnest.data.formatting import three_digits
from spawnest.data.record import Entry
from spawnest.evidence.samples import ABOUT_BIAS
from spawnest.evidence.samples.split import JACKS, Part, split_of
from spawnest.reports.answers import season_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Group, Heading, Paragraph, Table, interval_name

_NAMES = {
    "sex": "{}s",
    "age": "Age {}",
    "origin": "{} origin",
    "prespawn": "Females that {}",
    JACKS[0]: "Jacks, besides the adults",
}
_STATES = {"spawned": "spawned", "unspawned": "died before spawning"}
_MOST_SEASONS = 6
ABOUT_SPLIT = (
    "The escapement is taken to be of adults, and the jacks come on top of it. Each interval holds "
    f"the uncertainty of the escapement and of the sample. {ABOUT_BIAS}"
)


def split_rows(entries: Sequence[Entry]) -> list[Part]:
    return [part for entry in entries for part in split_of(entry.row, entry.season)]


def name_of(part: Part) -> str:
    return _NAMES[part.trait].format(_STATES.get(part.group, part.group)).capitalize()


def split_table(entries: Sequence[Entry]) -> Table | None:
    """Return the parts of these seasons. A season is named only if there are several."""
    rows = [
        [
            season_name(entry.row) * (not at),
            *(name_of(part), f"{part.sampled:,.0f}", three_digits(part.estimate)),
            " to ".join(filter(None, map(three_digits, (part.lower, part.upper)))),
        ][len(entries) == 1 :]
        for entry in entries
        for at, part in enumerate(split_of(entry.row, entry.season))
    ]
    if not rows:
        return None
    headers = ["Season", "Group", "Fish sampled", "Estimate", interval_name(entries[0].row.level)]
    return Table(headers[-len(rows[0]) :], rows, range(len(rows[0]) - 3, len(rows[0])))


def split_views(entries: Sequence[Entry]) -> Iterator[View]:
    """Yield a section for those of the seasons that have a sample, or for the largest of them."""
    own = sorted((x for x in entries if x.season.sample), key=lambda x: -(x.row.estimate or 0))
    if table := split_table(sorted(own[:_MOST_SEASONS], key=lambda one: one.row.key)):
        which = f" in {season_name(own[0].row)}" * (len(own) == 1)
        more = " The workbook has the other seasons." * (len(own) > _MOST_SEASONS)
        yield Group(
            [Heading(f"Who the spawners were{which}"), table, Paragraph(ABOUT_SPLIT + more)]
        )
