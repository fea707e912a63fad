"""Compare the methods on a series' own known seasons, each left out in turn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean

from spawnest.data.record import Entry, RecordRow
from spawnest.data.season_data import KnownEscapement, SeasonData
from spawnest.evidence.catalogue import COMBINED, METHODS, kind_of
from spawnest.evidence.joining import FEWEST_LEFT_OUT
from spawnest.evidence.known import KNOWN
from spawnest.evidence.known.doubts import without_doubted_totals
from spawnest.evidence.rules import is_calibrated, main_kind, rules_of
from spawnest.reports.answers import method_name
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Paragraph, Table

Point = tuple[float, RecordRow]
"""A season's simple index, such as its peak count, and its row."""


@dataclass(frozen=True)
class Calibration:
    index_name: str
    known: Sequence[Point]
    set_aside: Sequence[Point]
    """The known seasons that are too doubtful to calibrate the others."""
    estimated: Sequence[Point]

    @property
    def factor(self) -> float:
        """Return the fish for each unit of the index, in the estimated seasons if there are any."""
        return geometric_mean(_factors(self.estimated or self.known))


def _factors(points: Sequence[Point]) -> list[float]:
    return [(row.estimate or 0.0) / index for index, row in points]


def _is_measured(entry: Entry) -> bool:
    """Return whether a season has surveys, and its number comes from a kind that measures it."""
    basis = entry.row.basis
    is_used = basis == COMBINED or (basis in METHODS and kind_of(basis).measures)
    return is_used and is_calibrated(entry.season) and not main_kind(entry.season).measures


def _with_measure(entry: Entry) -> SeasonData:
    known = KnownEscapement(entry.row.estimate or 0) if _is_measured(entry) else entry.season.known
    return replace(entry.season, known=known)


def calibration_of(entries: Sequence[Entry]) -> Calibration | None:
    """Return the seasons of a series beside their index, or None if none of them is known."""
    counted = [one for one in entries if one.row.estimate and not one.season.is_blank]
    seasons = [*map(_with_measure, counted)]
    if not (kinds := [main_kind(one) for one in seasons if one.known]):
        return None
    rules, believed = rules_of(kinds[-1]), without_doubted_totals(seasons)
    known, set_aside, estimated = groups = list[Point](), list[Point](), list[Point]()
    for entry, season in zip(counted, believed, strict=True):
        if rules.has(season) and (index := rules.index(season)):
            if entry.row.basis == KNOWN or _is_measured(entry):
                (known if season.known else set_aside).append((index, entry.row))
            elif not season.known and "index_only" not in entry.row.flags:
                estimated.append((index, entry.row))
    return Calibration(rules.index_name, *groups) if known else None


def _error(ratios: Sequence[float]) -> float:
    return math.sqrt(fmean(math.log(ratio) ** 2 for ratio in ratios))


def left_out_errors(calibration: Calibration) -> dict[str, float]:
    """Return each method's root mean square log error on the known seasons, by its name."""
    factors, rows = _factors(calibration.known), [row for _, row in calibration.known]
    if len(factors) < FEWEST_LEFT_OUT:
        return {}
    latest = [row.left_out_error for _, row in calibration.estimated if row.left_out_error][-1:]
    errors = dict.fromkeys(["SpawnEst"] * len(latest), sum(latest))
    usual = [(row.usual_estimate or 0.0) / (row.estimate or 1.0) for row in rows]
    # The calibrated peak has used these totals, and the last row of the table takes its place.
    if all(usual) and METHODS[rows[-1].usual_method].needs != KNOWN:
        errors[f"The usual method ({method_name(rows[-1].usual_method).lower()})"] = _error(usual)
    others = [(sum(factors) - own) / (len(factors) - 1) / own for own in factors]
    return errors | {f"The {calibration.index_name} times the others' mean factor": _error(others)}


def comparison_views(calibration: Calibration) -> Iterator[View]:
    if errors := left_out_errors(calibration):
        yield Paragraph(
            f"Each of the {len(calibration.known)} known seasons was estimated as if its total "
            "were not known. The error is the root mean square of log(estimate / total), so 0.2 is "
            "about 20%. With under ten seasons, only a large difference is reliable.",
            "Which method comes closest on this stream?",
        )
        yield Table(["Method", "Error"], [[name, f"{x:.2f}"] for name, x in errors.items()], [1])
