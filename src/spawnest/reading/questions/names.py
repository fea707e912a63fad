"""Ask about two names that differ by a letter or two."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from datetime import date
from itertools import combinations, pairwise

from spawnest.messages import quoted
from spawnest.reading.cells.text import compact, identity
from spawnest.reading.findings import Findings
from spawnest.reading.questions.question import Until, answer, choice
from spawnest.reading.surveys.observations import Observation, Series

_SHORTEST, _LONG = 4, 7
"""A word of the first length can have one wrong letter, and a word of the second can have two."""
_RARE = 4


def _shortened(word: str) -> set[str]:
    return {word[:at] + word[at + 1 :] for at in range(len(word))}


def _forms(name: str) -> Iterator[Hashable]:
    """Yield forms of a name, of which a misspelling shares at least one. Digits are never wrong."""
    yield compact(name) if not re.search(r"\d\W+\d", name) else name
    words = re.findall(r"[^\W\d]+|\d+", identity(name)[:60])
    for at, word in enumerate(words):
        if word.isalpha():
            forms = {word} | (_shortened(word) if len(word) >= _SHORTEST else set())
            if len(word) >= _LONG:
                forms |= {short for one in forms for short in _shortened(one)}
            # The last word may be abbreviated, as Creek is to Cr or Ck.
            if at and at == len(words) - 1 and len(word) >= _SHORTEST:
                forms |= {word[:2], word[0] + word[-1], word[:2] + word[-1]}
            yield from ((*words[:at], form, *words[at + 1 :]) for form in forms)


def similar_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    alike = defaultdict(list)
    for name in filter(compact, names):
        for form in set(_forms(name)):
            alike[form].append(name)
    return sorted({pair for own in alike.values() for pair in combinations(own[:10], 2)})


def _take_turns(rare: set[date], usual: set[date]) -> bool:
    """Return whether both names are used side by side, as those of two real places would be."""
    years = {day.year for day in rare} & {day.year for day in usual}
    days = sorted((day, day in rare) for day in rare | usual if day.year in years)
    changes = sum(a[1] != b[1] and a[0].year == b[0].year for a, b in pairwise(days))
    return changes > len(years) and _RARE * len(rare) > len(usual) + 1 and len(rare) > 1


def _ask(role: str, rows: Mapping[str, list[Observation]], findings: Findings) -> None:
    for pair in similar_pairs(rows) if len(rows) > 1 else ():
        usual, rare = sorted(pair, key=lambda name: (-len(rows[name]), -len(name)))
        own, others = ({one.date for one in rows[name]} for name in (rare, usual))
        is_slip = own.isdisjoint(others) and not _take_turns(own, others)
        if (
            is_slip
            or compact(rare) == compact(usual)
            or (role == "reach" and own.isdisjoint(others))
        ):
            question = choice(
                f"the {role.replace('_', ' ')} {quoted(rare)} is spelt much like {quoted(usual)}.",
                answer("they are different", confirmed=[" is not ".join(sorted(pair))]),
                answer("they are the same", rename={rare: usual}),
                # Two streams stay apart, as each still gets a number. Two reaches would add up.
                Until.ASSUMED if is_slip and role == "reach" else Until.AS_READ,
                len(own) / len(own | others),
            )
            years = {day.year for day in own}
            near = (one for one in rows[usual] if one.date.year in years)
            findings.ask(question, [one.row for one in rows[rare]], [one.row for one in near])


def ask_about_names(observations: Mapping[Series, list[Observation]], findings: Findings) -> None:
    """Ask about the streams, species, survey types and reaches that may be misspelt."""
    for at, role in enumerate(Series._fields):
        groups: dict[Hashable, dict[str, list[Observation]]] = defaultdict(dict)
        for series, own in observations.items():
            groups[series[:at], series[at + 1 :]][series[at]] = own
        for rows in groups.values():
            _ask(role, rows, findings)
    for own in observations.values():
        reaches = defaultdict(list)
        for one in own:
            reaches[one.reach].append(one)
        _ask("reach", reaches, findings)
