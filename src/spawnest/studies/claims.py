"""Compare the numbers that a paper states with ours, by one rule for every study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Heading, Paragraph, Row, Table, bold, with_error

RULE = (
    "A claim agrees if our value is within two standard errors of the published value, bound or "
    "range. That standard error combines our Monte Carlo error (the ± in the table) with the "
    "paper's, which we estimate from ours. A single published value also gets half of its last "
    "digit, for rounding. Chance alone can fail about one claim in twenty. Agreement says "
    "little where our error is large, and errors are larger with less effort."
)


class Measured(NamedTuple):
    """One of our results, with its Monte Carlo standard error."""

    value: float
    se: float

    def minus(self, other: "Measured") -> "Measured":
        """Return the difference. Its error is that of two independent results."""
        return Measured(self.value - other.value, math.hypot(self.se, other.se))


@dataclass(frozen=True)
class Claim:
    """A number that a paper states, and our value for it."""

    source: str
    """The place in the paper."""
    subject: str
    published: str
    """A value ("39"), a range ("2 to 3"), or a bound ("over 75", "under 10", "at most 60")."""
    ours: Measured
    step: float | None = None
    """The unit to which the paper rounds, if that is not the last digit of `published`."""
    ours_text: str = ""
    """Words to show in place of our value, such as "over 20" for the end of a search."""

    @property
    def _decimals(self) -> int:
        return len(self.published.split()[-1].partition(".")[2])

    def _limits(self) -> tuple[float, float]:
        """Return the lowest and the highest value that the paper's words allow."""
        *words, last = self.published.replace(",", "").split()
        number = float(last)
        match words:
            case []:
                rounding = (self.step or 10.0**-self._decimals) / 2
                return number - rounding, number + rounding
            case ["over"] | ["at", "least"]:
                return number, math.inf
            case ["under"] | ["at", "most"]:
                return -math.inf, number
            case [first, "to"]:
                return float(first), number
        raise ValueError(f"{self.published!r} is not a value, a range or a bound.")

    def agrees(self, trials_ratio: float = 1.0) -> bool:
        """Return whether the claim passes `RULE`.

        `trials_ratio` is our number of trials divided by the paper's.
        """
        low, high = self._limits()
        allowed = 2 * self.ours.se * math.sqrt(1 + trials_ratio)
        return low - allowed <= self.ours.value <= high + allowed

    def our_cell(self) -> Cell:
        """Return our value and its error, with at most two digits of that error."""
        if self.ours_text:
            return Cell(self.ours_text)
        if math.isnan(self.ours.value):
            return Cell("not defined")
        digits = self._decimals + (self.ours.se < 5 * 10.0**-self._decimals)
        if self.ours.se > 0:
            digits = max(0, min(digits, 1 - math.floor(math.log10(self.ours.se))))
        elif self.ours.value == 0:
            digits = 0
        value, se = (f"{number:z,.{digits}f}" for number in self.ours)
        return with_error(value, se)


class Unchecked(NamedTuple):
    """Numbers that a paper states and that we cannot judge, with the reason."""

    source: str
    subject: str
    published: str
    reason: str
    ours: str = ""


def _counts(claims: Sequence[Claim], trials_ratio: float) -> Paragraph:
    """Return the number of claims that agree, in all and for each table of the paper."""
    parts: dict[str, list[bool]] = {}
    for claim in claims:
        part = claim.source.split(",")[0] if claim.source.startswith("Table") else "The text"
        parts.setdefault(part, []).append(claim.agrees(trials_ratio))
    agreed = sum(map(sum, parts.values()))
    each = (f"{part}: {sum(found)} of {len(found)}." for part, found in parts.items())
    lead = f"{agreed} of the {len(claims)} claims that we can check agree with our results."
    return Paragraph(" ".join(each) if len(parts) > 1 else "", lead=lead)


def _table(claims: Sequence[Claim], verdict: str | Cell) -> Table:
    rows: list[Row] = [[c.source, c.subject, c.published, c.our_cell(), verdict] for c in claims]
    return Table(["Where", "Claim", "Published", "Ours", "Agrees"], rows, (2, 3))


def compare(
    claims: Sequence[Claim], unchecked: Sequence[Unchecked], trials_ratio: float = 1.0
) -> list[View]:
    """Return the opening of a study's report: the count, the rule, and every claim.

    The claims that do not agree come first. `trials_ratio` is our number of trials divided by the
    paper's.
    """
    views: list[View] = [_counts(claims, trials_ratio), Paragraph(RULE, lead="The rule.")]
    if misses := [claim for claim in claims if not claim.agrees(trials_ratio)]:
        views += [Heading("Claims that do not agree", 3), _table(misses, bold("no"))]
    if hits := [claim for claim in claims if claim.agrees(trials_ratio)]:
        views += [Heading("Claims that agree", 3), _table(hits, "yes")]
    if unchecked:
        rows = [[c.source, c.subject, c.published, c.ours or "none", c.reason] for c in unchecked]
        headers = ["Where", "Claim", "Published", "Ours", "Why not"]
        views += [Heading("Claims that we cannot check", 3), Table(headers, rows)]
    return views
