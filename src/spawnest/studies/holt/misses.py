"""Show whether another reading of Holt (2006) gives the results that we do not reproduce."""

from typing import NamedTuple

from spawnest.messages import counted, listing
from spawnest.reports.blocks import Bullets, Cell, Paragraph, Row, Table, bold
from spawnest.studies.claims import Claim
from spawnest.studies.holt.claims import table_8_claims, trials_ratio
from spawnest.studies.holt.readings import FAST_METHODS, READINGS, WITH_YEARS
from spawnest.studies.holt.table import PowerTable


class _Target(NamedTuple):
    """A power that the thesis states, and the case that gives ours."""

    label: str
    published: str
    main_scenario: str
    suffix: str
    """The end of the scenario's name under another reading."""
    method: str
    surveys: int


_TARGETS = (
    _Target("High variation: mean, 8", "65", "timing_high", "_high", "mean", 8),
    _Target("High variation: likelihood, 8", "at most 50", "timing_high", "_high", "hilborn", 8),
    _Target("Baseline: mean, 5", "over 75", "baseline", "", "mean", 5),
    _Target("Baseline: mean, 6", "over 95", "baseline", "", "mean", 6),
    _Target("Baseline: likelihood, 6", "over 95", "baseline", "", "hilborn", 6),
    _Target("Baseline: mean, 8", "99", "baseline", "", "mean", 8),
)


class Readings:
    """Each reading's power in the cases of `_TARGETS`. Reading 0 is the one that the study uses."""

    def __init__(self, table: PowerTable) -> None:
        def claim(target: _Target, scenario: str) -> Claim:
            ours = table.power(scenario, target.method, target.surveys)
            return Claim("", target.label, target.published, ours)

        self.ratio = trials_ratio(table)
        prefixes = {0: ""} | {
            number: f"reading_{name}_"
            for number, name in enumerate(READINGS, 1)
            if name in WITH_YEARS
        }
        self.years = {
            number: list(table_8_claims(table, "years", FAST_METHODS, prefix))
            for number, prefix in prefixes.items()
        }
        self.claims = [
            [claim(target, target.main_scenario) for target in _TARGETS],
            *([claim(t, f"reading_{name}{t.suffix}") for t in _TARGETS] for name in READINGS),
        ]

    def table(self) -> Table:
        """Return the table of power under each reading. A value that agrees is in bold."""

        def cell(claim: Claim) -> Cell:
            power, se = claim.ours
            return Cell(f"{power:.0f}", bold=claim.agrees(self.ratio), note=f"± {se:.1f}")

        labels = [Cell("Ours"), *(Cell(r.label, note=f"({r.basis})") for r in READINGS.values())]
        rows: list[Row] = [["", bold("The thesis"), *(target.published for target in _TARGETS), ""]]
        for number, (label, claims) in enumerate(zip(labels, self.claims, strict=True)):
            years = [claim.agrees(self.ratio) for claim in self.years.get(number, ())]
            count = f"{sum(years)} of {len(years)}" if years else ""
            rows.append([str(number), label, *map(cell, claims), count])
        headers = ["", "Reading", *(target.label for target in _TARGETS), "Table 8's years"]
        return Table(headers, rows, range(2, len(headers)))

    def _agreeing(self, *targets: int) -> str:
        """Return the numbers of the readings that agree in all these cases."""
        numbers = [
            str(number)
            for number, claims in enumerate(self.claims)
            if all(claims[target].agrees(self.ratio) for target in targets)
        ]
        return listing(numbers, len(numbers)) if numbers else "none"

    def findings(self) -> tuple[Paragraph, Bullets]:
        """Return sentences on which readings give each of the thesis's results."""
        every = range(len(_TARGETS))
        both = self._agreeing(0, -1)
        number, lowest = min(enumerate(self.claims), key=lambda pair: pair[1][0].ours)
        high = Paragraph(
            f"With high timing variation, the mean count has {self.claims[0][0].ours.value:.0f}% "
            f"power in our reading and {_TARGETS[0].published}% in the thesis. The lowest power is "
            f"{lowest[0].ours.value:.0f}%, in reading {number}, whose baseline power is "
            f"{lowest[-1].ours.value:.0f}% against the thesis's {_TARGETS[-1].published}%. "
            f"Readings that give both of the thesis's values: {both}.",
            lead=f"We tried {counted(len(READINGS), 'other reading')}. Readings that give all "
            f"{len(every)} powers: {self._agreeing(*every)}.",
        )
        each = [
            f"{_TARGETS[at].label} surveys. Readings that agree: {self._agreeing(at)}."
            for at in every
        ]
        return high, Bullets(each)
