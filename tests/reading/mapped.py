"""Read a short table, with `|` between its rows, by a mapping or by none."""

from spawnest.reading.drafting import read_survey_bytes
from spawnest.reading.mapping.loading import parse_mapping


def options_of(mapping):
    return parse_mapping(mapping.replace("|", "\n").encode(), "mapping")


def read(table, mapping="", name="file.csv"):
    content = table if isinstance(table, bytes) else table.replace("|", "\n").encode()
    return read_survey_bytes(content, name, options_of(mapping))


def counts(reading):
    return [visit.count for season in reading.seasons for visit in season.visits]


def flagged(reading):
    return [str(season.key) for season in reading.seasons if "open_question" in season.flags]


def by_week(header, *columns, first=""):
    """Return a table with a date and these columns. `first` starts each of its rows."""
    rows = enumerate(zip(*columns, strict=True))
    lines = (f"{first}2021-10-{1 + 4 * at:02},{','.join(map(str, row))}" for at, row in rows)
    return "|".join([header, *lines])


def by_reach(what="live", **reaches):
    rows = (
        f"{name},2021-10-{1 + 4 * at:02},{count}"
        for name, own in reaches.items()
        for at, count in enumerate(own)
        if count is not None
    )
    return "|".join([f"reach,date,{what}", *rows])
