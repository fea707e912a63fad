"""Every numerical claim in the results of Holt (2006), with our value for it.

Power is in percent, under the thesis's own trend test. A claim about several cases is compared
with the case that is least favourable to it.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, product

import numpy as np

from spawnest.design.simulated_surveys import FEWEST_SURVEYS, FIRST_SHARE, Stream
from spawnest.models.curves import mixture_run
from spawnest.seeds import generator
from spawnest.studies.claims import Claim, Measured, Unchecked
from spawnest.studies.holt import published
from spawnest.studies.holt.table import SWEEPS, PowerTable

NAMES = {
    "peak": "peak count",
    "mean": "mean count",
    "trapezoid": "trapezoid",
    "hilborn": "likelihood AUC",
}
_NO_SERIES = "The 33 coho series are not public."
UNCHECKED = (
    Unchecked(
        "Table 4",
        "Series that each run-timing model fits best",
        ", ".join(f"{model}: {series}" for model, series in published.TABLE_4.items()),
        _NO_SERIES,
    ),
    Unchecked("Methods", "Days with fish in the real series", "19 to 82, mean 47.3", _NO_SERIES),
    Unchecked(
        "Discussion",
        "Counts in each real series",
        "5 to 10; five in 5 of the 33 series, and eight or more in 18",
        _NO_SERIES,
    ),
    Unchecked("Tables 5 and 6", "Run timing and its variation", "We use them as given", _NO_SERIES),
    Unchecked(
        "Methods, Figure 2",
        "Counts against electrofishing",
        "Slope 0.865 (r² 0.95); intercept p 0.412 (r² 0.92); years F 2.09, p 0.155",
        "The Black Creek data are not public.",
    ),
    Unchecked(
        "Figure 4",
        "Chance of a milder decline in two trials",
        "3% and 86%",
        "They are examples. We pick our two trials to match them.",
    ),
)
_REPEATED_IN_TEXT: dict[str, Mapping[str, tuple[int, ...]]] = {
    "years": {"mean": (4, 6, 7, 8), "hilborn": (6, 7, 8), "peak": (7,), "trapezoid": (7,)},
    "decline": dict.fromkeys(NAMES, (7, 8)),
}
"""The cells of Table 8 that the text also states. Each counts once."""
_RUNS_PER_SAMPLE, _SAMPLES = 1000, 10


def trials_ratio(table: PowerTable) -> float:
    """Return our number of trials divided by the thesis's."""
    return float(table.rows("baseline", "peak").trials.max()) / published.TRIALS


def _powers(table: PowerTable, scenario: str, method: str, fewest: int = 1) -> list[Measured]:
    """Return a method's power at each number of surveys from `fewest` to eight."""
    surveys = range(max(fewest, FEWEST_SURVEYS[method]), 9)
    return [table.power(scenario, method, number) for number in surveys]


def _gains(
    table: PowerTable, scenario: str, other: str, methods: Iterable[str] = NAMES, fewest: int = 1
) -> list[Measured]:
    """Return the power in `scenario` minus that in `other`, for each method and survey number."""
    return [
        one.minus(two)
        for method in methods
        for one, two in zip(
            _powers(table, scenario, method, fewest),
            _powers(table, other, method, fewest),
            strict=True,
        )
    ]


def _largest(values: Iterable[Measured]) -> Measured:
    """Return the value that is furthest from zero, without its sign."""
    return max(Measured(abs(value), se) for value, se in values)


def _lead_of_mean(table: PowerTable, scenarios: Iterable[str], fewest: int) -> Measured:
    """Return the smallest lead in power that the mean count has over another method."""
    return min(
        table.power(scenario, "mean", surveys).minus(table.power(scenario, method, surveys))
        for scenario, method in product(scenarios, ("peak", "trapezoid", "hilborn"))
        for surveys in range(max(fewest, FEWEST_SURVEYS[method]), 9)
    )


def _baseline(table: PowerTable) -> Iterator[Claim]:
    def claim(subject: str, stated: str, ours: Measured) -> Claim:
        return Claim("Baseline", subject, stated, ours)

    rows = [table.rows("baseline", method) for method in NAMES]
    biases = (
        Measured(100 * bias, 100 * se)
        for own in rows
        for bias, se in zip(own.rate_bias, own.rate_bias_se, strict=True)
    )
    yield claim("Largest bias of the rate of decline, %", "at most 3", _largest(biases))
    for method, surveys, power in published.BASELINE_POWER:
        subject = f"Power of the {NAMES[method]} at {surveys} a year, %"
        ours = table.power("baseline", method, surveys)
        yield Claim("Baseline, Table 9" if surveys == 8 else "Baseline", subject, str(power), ours)
    for fewest, stated in ((5, "over 75"), (7, "over 95")):
        subject = f"Lowest power of the mean count with {fewest} or more surveys, %"
        yield claim(subject, stated, min(_powers(table, "baseline", "mean", fewest)))
    subject = "Smallest lead of the mean count over another method, with 2 to 8 surveys, points"
    yield Claim("Abstract, baseline", subject, "at least 0", _lead_of_mean(table, ["baseline"], 2))
    steps = (pair for method in NAMES for pair in pairwise(_powers(table, "baseline", method)))
    gain = min(more.minus(fewer) for fewer, more in steps)
    yield claim("Smallest gain in power from one more survey, points", "at least 0", gain)
    others = min(p for method in NAMES for p in _powers(table, "baseline", method, 2))
    subject = "Smallest lead of another design over a single peak count, points"
    yield claim(subject, "at least 0", others.minus(table.power("baseline", "peak", 1)))
    gap = max(
        table.power("baseline", "mean", n).minus(table.power("baseline", "hilborn", n))
        for n in range(5, 9)
    )
    subject = "Largest lag of the likelihood AUC behind the mean count (slight; we take 5), points"
    yield claim(subject, "at most 5", gap)


def _timing(table: PowerTable) -> Iterator[Claim]:
    for scenario, level, method, stated in (
        ("timing_high", "High", "mean", "65"),
        ("timing_high", "High", "hilborn", "at most 50"),
        ("timing_none", "No", "trapezoid", "at most 60"),
        ("timing_low", "Low", "trapezoid", "at most 65"),
    ):
        subject = f"{level} variation in timing: highest power of the {NAMES[method]}, %"
        source = "Discussion" if level == "Low" else "Sensitivity"
        yield Claim(source, subject, stated, max(_powers(table, scenario, method)))
    subject = "No variation in timing: highest power of the peak count (as the baseline mean), %"
    yield Claim("Sensitivity", subject, "over 95", max(_powers(table, "timing_none", "peak")))
    milder = ("timing_none", "timing_low", "baseline")
    for method in ("mean", "hilborn"):
        subject = (
            f"Up to baseline variation in timing: lowest power of the {NAMES[method]} with 5 to "
            "8 surveys (tends to 100; we take 95), %"
        )
        ours = min(power for scenario in milder for power in _powers(table, scenario, method, 5))
        yield Claim("Sensitivity", subject, "over 95", ours)
    lags = (
        table.power(scenario, "mean", n).minus(table.power(scenario, "hilborn", n))
        for scenario, n in product(("timing_none", "timing_low", "timing_high"), range(5, 9))
    )
    subject = (
        "Other variation in timing: largest lag of the likelihood AUC behind the mean count "
        "(slight; we take 5), points"
    )
    yield Claim("Sensitivity", subject, "at most 5", max(lags))
    subject = "Any variation in timing: smallest lead of the mean count, with 8 surveys, points"
    lead = _lead_of_mean(table, (*milder, "timing_high"), 8)
    yield Claim("Sensitivity", subject, "at least 0", lead)


def _detection_and_decline(table: PowerTable) -> Iterator[Claim]:
    def claim(subject: str, stated: str, ours: Measured) -> Claim:
        return Claim("Sensitivity", subject, stated, ours)

    change = _largest(_gains(table, "detection_high", "baseline"))
    yield claim("Detection of 0.96: largest change in power, points", "at most 5.5", change)
    gain = max(_gains(table, "detection_none", "baseline"))
    yield claim("Exact counts: largest gain in power, points", "under 6.6", gain)
    for method, stated in (("mean", "under 10"), ("peak", "over 10"), ("trapezoid", "over 10")):
        worst, word = (max, "most") if stated.startswith("under") else (min, "fewest")
        subject = f"20% decline: {word} alarms of the {NAMES[method]} with 5 or more surveys, %"
        yield claim(subject, stated, worst(_powers(table, "decline_20", method, 5)))
    for percent, subject, stated, worst in (
        (20, "largest rise in alarms from one more survey (they fall)", "at most 0", max),
        (60, "smallest gain in power from one more survey", "at least 0", min),
    ):
        steps = (x for m in NAMES for x in pairwise(_powers(table, f"decline_{percent}", m)))
        change = worst(more.minus(fewer) for fewer, more in steps)
        yield claim(f"{percent}% decline: {subject}, points", stated, change)
    steep, level = (table.power(f"decline_{percent}", "peak", 1) for percent in (60, 0))
    yield claim("60% decline: power of a single peak count, %", "60", steep)
    yield claim("No decline: alarms of a single peak count, %", "over 10", level)


def _designs(table: PowerTable) -> Iterator[Claim]:
    def claim(subject: str, stated: str, ours: Measured) -> Claim:
        return Claim("Survey design", subject, stated, ours)

    for name, error, stated in (
        ("none", "No error in survey life (as the baseline mean)", "over 95"),
        ("low", "Survey life with a CV of 0.1", "78"),
        ("high", "Survey life with a CV of 0.3", "48"),
    ):
        ours = table.power(f"life_error_{name}", "trapezoid", 8)
        yield claim(f"{error}: power of the trapezoid with 8 surveys, %", stated, ours)
    for method in ("mean", "hilborn"):
        for scenario, spacing in (("baseline", "Baseline"), ("spacing_even", "Even")):
            subject = f"{spacing} spacing: lowest power of the {NAMES[method]}, 6 to 8 surveys, %"
            yield claim(subject, "over 95", min(_powers(table, scenario, method, 6)))
        subject = f"Random spacing: power of the {NAMES[method]} with 8 surveys, %"
        yield claim(subject, "at most 85", table.power("spacing_random", method, 8))
    subject = "Even against baseline spacing, 6 to 8 surveys: largest difference (none), points"
    yield claim(subject, "0", _largest(_gains(table, "spacing_even", "baseline", fewest=6)))
    gains = (_gains(table, "spacing_random", other) for other in ("baseline", "spacing_even"))
    subject = "Random against another spacing: largest gain in power (none), points"
    yield claim(subject, "at most 0", max(map(max, gains)))
    subject = "Even or random spacing: smallest lead of the mean count, with 8 surveys, points"
    lead = _lead_of_mean(table, ("spacing_even", "spacing_random"), 8)
    yield Claim("Discussion", subject, "at least 0", lead)
    leads = (
        table.power(scenario, better, n).minus(table.power(scenario, worse, n))
        for scenario, n in product(("baseline", "spacing_even", "spacing_random"), range(5, 9))
        for better, worse in product(("mean", "hilborn"), ("peak", "trapezoid"))
    )
    subject = (
        "Any spacing, 5 to 8 surveys: smallest lead of the mean count or the likelihood AUC over "
        "the other two methods, points"
    )
    yield Claim("Discussion", subject, "at least 0", min(leads))
    clustered = [
        table.power("baseline", "mean", n).minus(table.power("spacing_even", "mean", n))
        for n in (3, 4, 5)
    ]
    subject = "Mean count, 3 to 5 surveys: smallest lead of baseline over even spacing, points"
    yield claim(subject, "at least 0", min(clustered))
    growth = max(more.minus(fewer) for fewer, more in pairwise(clustered))
    yield claim("The largest growth of that lead with one more survey, points", "at most 0", growth)
    for (most, like), method in product(((5, 3), (8, 4)), ("peak", "mean", "trapezoid")):
        varying = table.power(f"surveys_3_to_{most}", method, 3)
        subject = (
            f"Power of the {NAMES[method]} with 3 to {most} surveys, minus that with always {like} "
            "(similar; we take 0), points"
        )
        yield claim(subject, "0", varying.minus(table.power("baseline", method, like)))


def table_8_claims(
    table: PowerTable, sweep: str, methods: Iterable[str] = NAMES, prefix: str = ""
) -> Iterator[Claim]:
    """Yield the cells of half of Table 8. `prefix` starts the names of a reading's scenarios."""
    values = SWEEPS[sweep]
    quantity = "Fewest years" if sweep == "years" else "Least decline (%)"
    for method in methods:
        # The mean of a single count is also its peak.
        least = table.least(sweep, "peak", prefix=prefix) | table.least(
            sweep, method, prefix=prefix
        )
        for surveys, cell in enumerate(published.TABLE_8[sweep][method], 1):
            if cell:
                yield Claim(
                    "Table 8, text" if surveys in _REPEATED_IN_TEXT[sweep][method] else "Table 8",
                    f"{quantity} for 80% power: {NAMES[method]}, {surveys} a year"
                    + " (the same as one peak count)" * (method == "mean" and surveys == 1)
                    + f" (the thesis has {cell}; we take the next step)" * cell.startswith(">"),
                    f"at least {values[-1] + values.step}" if cell.startswith(">") else cell,
                    least[surveys],
                    values.step,
                    f"over {values[-1]}" if least[surveys].value > values[-1] else "",
                )


def _table_8(table: PowerTable) -> Iterator[Claim]:
    for sweep in published.TABLE_8:
        yield from table_8_claims(table, sweep)
    for method in ("peak", "trapezoid"):
        subject = f"Fewest years for 80% power: {NAMES[method]}, with its best number of surveys"
        yield Claim("Discussion", subject, "15 to 17", min(table.least("years", method).values()))
    for method in ("mean", "hilborn"):
        subject = f"Fewest years for 80% power: {NAMES[method]}, with its best number of surveys"
        yield Claim("Discussion", subject, "6 to 7", min(table.least("years", method).values()))


def _run_lengths(seed: int) -> Iterator[Claim]:
    """Yield the claims on the length of 1,000 simulated runs, from several such samples."""
    stream, days = Stream(), np.arange(220.0, 420)
    timings = stream.draw_timing((_SAMPLES, _RUNS_PER_SAMPLE), generator(seed, "holt", "lengths"))
    present = (
        stream.escapement * mixture_run(days, timing, stream.survey_life, FIRST_SHARE)
        for timing in timings
    )
    lengths = np.array([(fish >= 1).sum(axis=-1) for fish in present])
    for name, stated, found in (
        ("Shortest", "17", lengths.min(axis=1)),
        ("Mean", "51.5", lengths.mean(axis=1)),
        ("Longest", "91", lengths.max(axis=1)),
    ):
        subject = f"{name} of 1,000 simulated runs (we count days with one fish or more of 500)"
        yield Claim("Methods", subject, stated, Measured(float(found[0]), float(found.std(ddof=1))))


def all_claims(table: PowerTable, seed: int) -> list[Claim]:
    """Return the claims of the thesis that our simulations can check."""
    parts = (_baseline, _timing, _detection_and_decline, _designs, _table_8)
    return [*(claim for part in parts for claim in part(table)), *_run_lengths(seed)]
