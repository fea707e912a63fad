"""The results of the seasons that are left blank because of a bad row."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from spawnest.analysis.recommended import recommend
from spawnest.data.estimate import Result
from spawnest.data.season import BAD_ROW
from spawnest.data.season_data import SeasonData


def with_blank_results(
    results: Iterable[Result], blank: Iterable[SeasonData], methods: Sequence[str], level: float
) -> list[Result]:
    """Return the results in order of season, with a row for each blank season and method.

    Such a row has no estimate, except that a known escapement is still recommended.
    """
    rows = list(results)
    for season in blank:
        known = replace(recommend(season, level, lambda _: None), flags=(BAD_ROW,))
        empty = replace(known, estimate=None, lower=None, upper=None, basis="")
        rows += [
            known if method == known.method else replace(empty, method=method)
            for method in dict.fromkeys(methods)
        ]
    return sorted(rows, key=lambda result: result.key)
