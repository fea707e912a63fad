"""Read the redd surveys of a table whose count is of redds, and group them into seasons."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from spawnest.data.season import ReachCount, Season
from spawnest.evidence.redds import REDDS
from spawnest.messages import quoted
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.layouts.redd_columns import REDD_KIND
from spawnest.reading.options import ReadOptions
from spawnest.reading.questions.question import Question, Until, answer
from spawnest.reading.surveys.observations import Rows, read_observations
from spawnest.reading.surveys.reach_counts import by_day, counts_by_row, seasons_of_counts
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.contents import cells_by_column
from spawnest.reading.tables.headers import describes_fish
from spawnest.reading.tables.table import Table

_SCHEDULE = re.compile(
    "(?:(?:bi)?weekly|peak|(?:non|not)?index|supp(?:lemental|lementary)?|spot(?:check)?|census|once"
    "|single(?:pass)?|tributary)(?:survey|count|reach)?"
)
_FEW = 0.15
"""If more of the names than this stand under two reaches, each reach numbers its own redds."""
_INDEX = re.compile("(?:is)?index(?:yn|area)?|reachtype")
_PARTS = dict.fromkeys(("y", "yes", "true"), "index") | dict.fromkeys(
    ("n", "no", "false"), "non-index"
)


def _with_parts(table: Table) -> Table:
    """Return the table with the role `redd_reach` for a column that divides each reach.

    A survey type such as Weekly or Peak is no series of its own: an index part and a part that was
    walked once add up. A survey type that only says what was counted is dropped.
    """
    columns = table.columns
    positions, unasked, reasons = {**columns.positions}, {**columns.unasked}, {**columns.reasons}
    cells = cells_by_column(columns, [table.cells(row) for row in table.body()])
    words = [{*map(compact, own)} for own in cells]
    parts = [
        at
        for at, header in enumerate(columns.headers)
        if _INDEX.fullmatch(compact(header)) and words[at] and not any(map(str.isdigit, words[at]))
    ]
    if (at := positions.get("survey_type")) is not None:
        if all(map(_SCHEDULE.fullmatch, words[at])):
            parts.append(positions.pop("survey_type"))
        elif any(map(REDD_KIND.fullmatch, words[at])) and (
            describes_fish(columns.headers[at]) or all(map(REDD_KIND.fullmatch, words[at]))
        ):
            del positions["survey_type"]
    if parts and columns.position("redd_reach") is None:
        unasked["redd_reach"] = parts[0]
        reasons["redd_reach"] = "it divides each reach into parts, which add up"
    changed = replace(columns, positions=positions, unasked=unasked, reasons=reasons)
    return table._replace(columns=changed)


def _in_parts(rows: Rows, counts: dict[int, ReachCount], table: Table) -> dict[int, ReachCount]:
    """Return the counts with the part of the reach in each one's name."""
    if (at := table.columns.position("redd_reach")) is None:
        return counts

    def named(count: ReachCount, part: str) -> ReachCount:
        part = _PARTS.get(compact(part), part)
        name = f"{count.reach} ({part.lower()})" if count.reach and part else count.reach or part
        return replace(count, reach=name)

    return {e.row: named(counts[e.row], e.cells[at]) for e in rows.counted if e.row in counts}


def _each_redd_once(
    counts: Sequence[ReachCount], names: dict[int, str], unique_in: str
) -> list[ReachCount]:
    """Return rows of single redds, in order of date, in which a redd is new only the first time."""
    seen, found = set[tuple[str, str]](), []
    for one in counts:
        name = (
            "" if unique_in == "stream" else one.reach,
            identity(names.get(one.source_rows[0], "")),
        )
        is_old = bool(name[1]) and name in seen and unique_in != "none"
        found.append(replace(one, counts={**one.counts, "new_redds": 0.0}) if is_old else one)
        seen.add(name)
    return found


def _ask_about_names(
    counts: Sequence[ReachCount], names: dict[int, str], findings: Findings
) -> None:
    """Ask if a few names stand under two reaches, or if the names start again on each day."""
    reaches, days = defaultdict[str, dict[str, int]](dict), defaultdict[object, set[str]](set)
    for one in counts:
        if one.count and (name := identity(names.get(one.source_rows[0], ""))):
            reaches[name].setdefault(one.reach, one.source_rows[0])
            days[one.reach, one.date].add(name)
    twice = [name for name, own in reaches.items() if len(own) > 1]
    in_reach = answer("a name is one redd within its reach", redd_ids="reach")
    if 0 < len(twice) <= _FEW * len(reaches):
        answers = (answer("a name is one redd in the whole stream", redd_ids="stream"), in_reach)
        text = f"the redd {quoted(twice[0])} is filed under two reaches."
        rows = [row for name in twice for row in reaches[name].values()]
        findings.ask(Question(text, answers, Until.ASSUMED, len(twice) / len(reaches)), rows)
    elif len(days) > 2 and all(
        own == {str(n + 1) for n in range(len(own))} for own in days.values()
    ):
        answers = (in_reach, answer("each row is another redd", redd_ids="none"))
        question = Question("the numbers of the redds start from 1 on every day.", answers)
        findings.ask(question, [one.source_rows[0] for one in counts])


def read_redds(
    table: Table, options: ReadOptions, findings: Findings
) -> tuple[list[Season], Columns]:
    """Return the seasons of redds, which have no live surveys, and the columns that were used."""
    written, table = table.columns, _with_parts(table)
    # The rules of `_with_parts` give these columns their meaning again each time.
    moved = {*written.positions.values(), *written.unasked.values()} ^ {
        *table.columns.positions.values(),
        *table.columns.unasked.values(),
    }
    findings.trace.explain(written.headers[at] for at in moved)
    rows = read_observations(table, options, findings)
    counts = _in_parts(rows, counts_by_row(REDDS, rows, table.columns, findings), table)
    is_single, id_at = "redds" in table.layouts, table.columns.position("redd_id")
    names = {e.row: e.cells[id_at] for e in rows.counted} if is_single and id_at is not None else {}
    seasons = []
    for season, own in seasons_of_counts(counts, rows, table, findings):
        if not options.redd_ids:
            _ask_about_names(own, names, findings)
        once = _each_redd_once(own, names, options.redd_ids)
        seasons.append(by_day(REDDS, season, once, table, options, findings))
    return seasons, table.columns


def notes_on_redds(seasons: Sequence[Season], columns: Columns, is_single: bool) -> list[str]:
    """Return sentences that say how the redds were understood."""
    counts = [one for season in seasons for one in season.reach_counts]
    if is_single:
        return [
            "Each row is one redd, which is new on the first day that its name appears. A survey "
            "that found none needs a row with a blank name. Otherwise it is not known."
        ]
    if any("new_redds" in one.counts for one in counts):
        return [f"The column {quoted(columns.header('new_redds'))} is read as new redds."]
    if counts and not columns.file_numbers()[columns.position("visible_redds") or 0]:
        return [
            "The rows of redds are read as all the redds that were visible, which needs "
            "--redd-life. If they are new redds, write 'New redd' in place of 'Redd' in those rows."
        ]
    return [
        f"The column {quoted(columns.header('visible_redds'))} is read as all the redds that were "
        "visible, which needs --redd-life. If they are new redds, give --column new_redds=NAME."
    ] * bool(counts)
