"""Read the stream, species or year that a sheet's tab or a table's title names."""

import re
from collections.abc import Sequence

from spawnest.reading.cells.names import RUN, SPECIES, WATER, is_species_code, words_of
from spawnest.reading.tables.table import Table

_YEAR = re.compile(r"(?<![\d/.-])(?:19|20)\d\d(?:[-/](?:20)?\d\d)?(?![\d/.-])")
_NAMES = {
    "species": rf"(?:(?:{RUN}) )?(?:{SPECIES})(?! (?:salmon )?(?:{WATER})\b)",
    "survey_type": "aerial|air|ground|foot|snorkel|boat|drone|helicopter",
    "reach": r"(?:reach|section|segment) \w+|^(?:lower|middle|upper)(?: reach| section)?$",
}
_GENERAL_WORDS = re.compile(
    r"(?i)\b(?:(?:sheet|feuil(?:le)?|tabelle|table|page|part) ?\d*|data|counts?|surveys?|spawners?"
    r"|spawning|raw|final|draft|clean(?:ed)?|copy|of|for|in|live|fish|season|year|results?|new|old"
    r"|continued|export|salmon(?! (?:creek|river))|escapement|(?:stream|species|creek|river) ?:)"
    r"(?!\w)|\(\d\)"
)


def year_of(table: Table) -> str:
    """Return the one year that the table's title names, or else its tab, or else ""."""
    for text in (table.title, table.sheet.name):
        if len(years := set(_YEAR.findall(words_of(text)))) == 1:
            return str(years.pop())
    return ""


def _names_in(label: str) -> dict[str, str]:
    """Return the names in a label by role. What has no other meaning is the stream."""
    rest, names = " ".join(_YEAR.sub("", words_of(label)).split()), {}
    # "Spawning ground" is a place. It does not say that the survey was made on the ground.
    rest = re.sub(r"(?i)\bspawning[ -]grounds?\b", "", rest).strip()
    if is_species_code(rest):
        return {"species": rest}
    for role, pattern in _NAMES.items():
        if match := re.search(rf"(?i)\b(?:{pattern})\b", rest):
            names[role], rest = match[0], rest.replace(match[0], "", 1)
    rest = " ".join(_GENERAL_WORDS.sub("", rest).replace("()", "").split()).strip(" -:,;")
    return names | ({"stream": rest} if rest else {})


def names_from_labels(tables: Sequence[Table], role: str) -> tuple[list[str], str]:
    """Return a name for `role` for each of several tables, and where the names were found.

    A table that has a column for the role gets "". So do all the tables, unless each of the others
    has a name on its tab, or each has one in its title.
    """
    has_column = [role in table.columns.positions for table in tables]
    # A label that gives a new year for each table needs a word such as Creek to name a stream.
    by_year = len({year_of(table) for table in tables} - {""}) == len(tables)
    choices = []
    for source, labels in (
        ("the sheets' tabs", [table.sheet.name for table in tables]),
        ("the tables' titles", [table.title for table in tables]),
    ):
        names = [
            "" if has else _names_in(label).get(role, "")
            for label, has in zip(labels, has_column, strict=True)
        ]
        if role == "stream" and by_year:
            names = [name if re.search(rf"(?i)\b(?:{WATER})\b", name) else "" for name in names]
        if len(set(labels)) > 1 and all(map(any, zip(names, has_column, strict=True))):
            choices.append((names, source))
    return max(choices, key=lambda choice: len(set(choice[0])), default=([""] * len(tables), ""))
