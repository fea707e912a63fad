"""Leave out the rows that are not counts of live adult fish.

These include rows removed by `--where`, made-up values such as added zeros, totals, passage at a
weir, and counts of dead fish or jacks.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from spawnest.messages import quoted
from spawnest.reading.cells.text import compact, has_digit, identity, plain
from spawnest.reading.findings import Findings
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.filters import Filter
from spawnest.reading.tables.headers import (
    NOT_A_LIVE_COUNT,
    describes_fish,
    holds_remarks,
    qualifiers_of,
    says_live,
)
from spawnest.reading.tables.rows import Entry

_INVENTED = (
    "added|fabricated|interp(?:olated|olation|ole)?|extrapolated|imputed|inserted|infill(?:ed)?"
    "|filled|dummy|fake|synthetic|artificial|assumed|pseudo|padded|ajoute"
)
_MARK_FILLER = "zeros?|0|^is|^was|flag|values?|counts?|record|row|data|point|survey|yn$"
_MARK_WORDS = re.compile(
    f"(?:zero|0|value|count)?(?:was|is)?(?:{_INVENTED})(?:zeros?|0|value|count|data|point)*"
    "(?:forauc)?"
)
_YES = re.compile("10*|y|yes|t|true|x|oui|vrai")
_ZERO = re.compile("0+(?:[.,]0*)?")
_PASSAGE = re.compile(
    r"weir|fence|video|sonar|didson|\baris\b|counter|fishway|ladder|\btrap|tower|passage|barriere"
)
_OFFER_OF_PASSAGE = " To use such rows, read the file once more with --column passage=NAME."
_VISUAL_SURVEY = re.compile(
    r"foot|ground|walk|aerial|\bair|heli|snorkel|swim|float|boat|drone|\buav"
)
_REMAINS = re.compile(r"carcass|dead|\bredds?\b")
_OTHER_FISH = (
    "(?:new|old|fresh|live)?(?:dead|carcass(?:es)?|morts?|mortality|jacks?|redds?|juveniles?"
    "|smolts?|fry|parr|yoy|yearlings?)(?:fish|adults?|count)?"
)
_CARCASSES = re.compile("(new|fresh)?(?:d|dead|carcass(?:es)?|morts?)(?:fish|adults?|count)?")
_TOTAL = re.compile("(?:grand|sub)?totals?|allspecies|allstreams|(?:peak|max|maximum)(?:count)?")


class Rule(NamedTuple):
    """A test of one column that decides whether a row is left out."""

    position: int
    reason_for: Callable[[str], str | None]
    """A function of the cell that returns the reason to leave the row out, or None to keep it."""
    only_zeros: bool = False
    """Whether the rule applies only to rows with a count of zero."""
    warns: bool = False
    tells_kind_of_fish: bool = False
    """Whether the column says what the row counts, such as live fish, dead fish or jacks."""
    marks_made_up: bool = False
    """Whether the column marks the live counts that were made up."""


def build_rules(
    columns: Columns, filters: Sequence[Filter], of_other_kind: bool, totals: Collection[str]
) -> list[Rule]:
    """Return the rules for leaving rows out: the user's filters, then those implied by headers."""
    rules = [Rule(each.position, partial(_filtered, each)) for each in filters]
    names = (columns.positions.get(role) for role in ("stream", "species", "reach") if totals)
    is_total = dict.fromkeys(map(identity, totals), "a total of other rows")
    rules += [Rule(at, lambda cell: is_total.get(identity(cell))) for at in names if at is not None]
    rules += _rules_from_columns(columns, of_other_kind)
    return [rule._replace(reason_for=cache(rule.reason_for)) for rule in rules]


def select(
    entries: Sequence[Entry], rules: Sequence[Rule], columns: Columns, findings: Findings
) -> list[Entry]:
    """Return the rows that pass every rule, and record why each other row is left out."""
    count_at = columns.positions["count"]
    kept = []
    to_mention: dict[str, list[int]] = defaultdict(list)
    for entry in entries:
        for rule in rules:
            reason = rule.reason_for(entry.cells[rule.position])
            if reason and (not rule.only_zeros or _ZERO.fullmatch(entry.cells[count_at])):
                findings.leave_out(entry.row, reason)
                if rule.warns:
                    to_mention[reason].append(entry.row)
                break
        else:
            kept.append(entry)
    for reason, rows in to_mention.items():
        offer = _OFFER_OF_PASSAGE * reason.startswith("passage")
        findings.warn("rows that are not live counts", rows, f"left out as {reason}.{offer}")
    _warn_of_remarks(kept, columns, findings)
    return kept


def carcass_rows(entries: Sequence[Entry], rules: Sequence[Rule]) -> dict[str, list[Entry]]:
    """Return the rows that are left out only because they count dead fish, by their role."""
    found: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        failed = [rule for rule in rules if rule.reason_for(entry.cells[rule.position])]
        if len(failed) == 1 and failed[0].tells_kind_of_fish:
            kind = _CARCASSES.fullmatch(compact(entry.cells[failed[0].position]))
            if kind:
                found["new_dead" if kind[1] else "dead"].append(entry)
    return found


def made_up_rows(entries: Sequence[Entry], rules: Sequence[Rule]) -> list[Entry]:
    """Return the rows that fail no rule except a mark that their live count was made up."""
    if not any(rule.marks_made_up for rule in rules):
        return []
    return [
        entry
        for entry in entries
        if {r.marks_made_up for r in rules if r.reason_for(entry.cells[r.position])} == {True}
    ]


def _rules_from_columns(columns: Columns, of_other_kind: bool) -> Iterator[Rule]:
    """Yield a rule for each column that can show that a row is not a count of live adults."""
    roles = {at: role for role, at in columns.positions.items()}
    count_is_live = says_live(columns.header("count"))
    for at, header in enumerate(columns.headers):
        role = roles.get(at)
        if role in ("stream", "species"):
            yield Rule(at, _total)
        elif role == "survey_type" and not of_other_kind:
            yield Rule(at, partial(_other_survey_type, count_is_live), warns=True)
        elif role is None and compact(header) in ("surveyed", "surveydone", "surveycompleted"):
            yield Rule(at, _not_surveyed)
        elif role is None and _marks_the_count(at, columns):
            only_zeros = bool(re.search("zero|0", header, re.IGNORECASE))
            yield Rule(at, partial(_marked_as_made_up, header), only_zeros, marks_made_up=True)
        if not of_other_kind and (
            role == "survey_type" or (role is None and describes_fish(header))
        ):
            yield Rule(at, partial(_other_fish, header), warns=True, tells_kind_of_fish=True)
        if role == "survey_type" or (
            not role and (holds_remarks(header) or describes_fish(header))
        ):
            yield Rule(at, _remark_says_made_up, warns=True)


def _marks_the_count(at: int, columns: Columns) -> bool:
    """Return whether the column at position `at` marks made-up values in the count column.

    `ADDED_0` applies to any count column. `GROUND_INTERP` applies to `GROUND_LIVE` but not to
    `AIR_LIVE`.
    """
    rest, found = re.subn(_INVENTED, "", compact(columns.headers[at]))
    if not found or rest in ("by", "on", "date"):
        return False
    target = re.sub(_MARK_FILLER, "", rest)
    count = compact(columns.header("count"))
    if target in count:
        return True
    if qualifiers_of(target) and qualifiers_of(count):
        return qualifiers_of(target) == qualifiers_of(count) and not NOT_A_LIVE_COUNT.search(target)
    others = (compact(header) for other, header in enumerate(columns.headers) if other != at)
    return not NOT_A_LIVE_COUNT.search(target) and not any(target in other for other in others)


def _filtered(condition: Filter, cell: str) -> str | None:
    return condition.reason if condition.rejects(cell) else None


def _total(cell: str) -> str | None:
    return "a total or other summary" if _TOTAL.fullmatch(compact(cell)) else None


def _marked_as_made_up(header: str, cell: str) -> str | None:
    word = compact(cell)
    if cell == "*" or _YES.fullmatch(word) or _MARK_WORDS.fullmatch(word):
        return f"not a survey: marked in the column {quoted(header)}"
    return None


def _not_surveyed(cell: str) -> str | None:
    return "marked as not surveyed" if re.fullmatch("0|n|no|non|f|false", compact(cell)) else None


def _remark_says_made_up(cell: str) -> str | None:
    return f"not a survey: marked {quoted(cell)}" if says_made_up(cell) else None


def says_made_up(text: str) -> bool:
    """Return whether the whole text is a label for a made-up value, such as "added zero"."""
    return bool(_MARK_WORDS.fullmatch(compact(text)))


def _other_survey_type(count_is_live: bool, cell: str) -> str | None:
    """Return a reason to leave the row out if its survey type does not count live fish present."""
    text = plain(cell)
    if _VISUAL_SURVEY.search(text):
        return None
    if is_passage(text):
        return f"passage ({quoted(cell)}), which is not a count of the live fish present"
    # Carcass and redd surveys often count live fish too. Their rows are kept if the count's header
    # or the survey type says "live".
    if _REMAINS.search(text) and not count_is_live and "live" not in text:
        return f"a survey ({quoted(cell)}) that does not count live fish"
    return None


def _other_fish(header: str, cell: str) -> str | None:
    """Return a reason to leave the row out if the cell says that it does not count live adults."""
    name, word = compact(header), compact(cell)
    # A survey type of "carcass" or "redd" does not say what the count column holds, so
    # `_other_survey_type` decides those rows.
    pattern = "dead|jacks?|juveniles?" if re.search("type|method", name) else _OTHER_FISH
    if re.fullmatch(pattern, word) or (word == "d" and re.search("dead|^ld$", name)):
        return f"a count of {quoted(cell)}, not of live adults"
    return None


def _warn_of_remarks(entries: Sequence[Entry], columns: Columns, findings: Findings) -> None:
    """Warn of rows whose remarks suggest that the count was made up or that there was no survey.

    The rows are kept, because a longer remark may be about something else.
    """
    hint = re.compile(
        rf"interpolat|fabricat|imputed|\b(?:{_INVENTED}) zero|zero (?:{_INVENTED})"
        "|^(?:no survey|not surveyed|not counted)"
    )
    for at, header in enumerate(columns.headers):
        if holds_remarks(header) and at not in columns.positions.values():
            for entry in entries:
                count = entry.cells[columns.positions["count"]]
                if has_digit(count) and hint.search(plain(entry.cells[at])):
                    findings.warn(
                        "remarks that doubt a count",
                        [entry.row],
                        f"the count is used, though its remark says {quoted(entry.cells[at])}. "
                        "If there was no survey, delete the count or leave it out with --where.",
                    )


def is_passage(survey_type: str) -> bool:
    """Return whether a survey type, such as a weir, counts the fish as they pass."""
    return bool(_PASSAGE.search(survey_type.lower()))
