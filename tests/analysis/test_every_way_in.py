"""The command, the library, the app and a project give the same number to report."""

import csv
import io
import math
from datetime import date, timedelta

import pytest
import yaml

import spawnest as library
from spawnest.app import tasks
from spawnest.app.analysis import Analysis
from spawnest.data.record import RECORD_COLUMNS
from spawnest.data.season_data import KnownEscapement
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.reading.drafting import read_surveys

RUN = [0, 25, 140, 350, 436, 330, 150, 30, 0]
GIVEN = {"survey_life": 11.0, "detection": 0.8, "fish_per_redd": 2.0}
KNOWN = {("Alder", 2018): 1650.0, ("Alder", 2019): 1750.0, ("Dogwood", 2020): 700.0}
SEASONS = {
    # The species, its years, and which of live fish, new carcasses and new redds were counted.
    "Alder": ("coho", [2018, 2019, 2020], "live"),
    "Birch": ("chum", [2020], "live dead"),
    "Cedar": ("chinook", [2020], "live redds"),
    "Dogwood": ("steelhead", [2020, 2021], "redds"),
}


def write_inputs(folder):
    rows = [["stream", "species", "date", "count", "new_dead", "new_redds"]]
    for stream, (species, years, counted) in SEASONS.items():
        for year, (week, fish) in ((year, one) for year in years for one in enumerate(RUN)):
            cells = {
                "live": fish + year % 7 * bool(fish),
                "dead": RUN[max(week - 2, 0)] // 3,
                "redds": fish // 4,
            }
            day = date(year, 9, 20) + timedelta(7 * week)
            rows.append(
                [stream, species, day, *(x if n in counted else "" for n, x in cells.items())]
            )
    with (folder / "counts.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    lines = (f"{stream},{year},{fish}\n" for (stream, year), fish in KNOWN.items())
    (folder / "known.csv").write_text("stream,season,escapement\n" + "".join(lines))


def answers(rows):
    """Return each season's estimate, limits, basis and flags, from the rows of any table."""

    def number(cell):
        return None if cell in ("", None) or math.isnan(float(cell)) else float(cell)

    return {
        (row["stream"], int(row["season"])): (
            *(number(row[name]) for name in ("estimate", "lower", "upper")),
            row["basis"],
            row["flags"],
        )
        for row in rows
        if row["method"] == "recommended"
    }


def in_the_app(folder):
    seasons = read_surveys(folder / "counts.csv").every_season
    for species in {season.key.species for season in seasons}:
        own = [season for season in seasons if season.key.species == species]
        totals = {s.key: KNOWN.get((s.key.stream, s.key.season)) for s in own}
        known = {key: KnownEscapement(fish) for key, fish in totals.items() if fish}
        analysis = Analysis(own, Assumptions.of(**GIVEN), FitOptions(effort="quick"), known)
        for entry in analysis.record(dict(tasks.fit(analysis.fits_for(analysis.seasons)))):
            yield dict(zip(RECORD_COLUMNS, entry.row.row(), strict=True))


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
def test_the_same_inputs_give_the_same_answers(spawnest, tmp_path):
    write_inputs(tmp_path)
    options = [f"--{name.replace('_', '-')}={value}" for name, value in GIVEN.items()]
    options += ["--known=known.csv", "--effort=quick", "--method=recommended", "--format=csv"]
    printed = spawnest("estimate", "counts.csv", *options, cwd=tmp_path).stdout
    expected = answers(csv.DictReader(io.StringIO(printed)))
    bases = [basis for *_, basis, _ in expected.values()]
    assert bases == ["known", "known", "pooled", "state-space", "combined", "known", "redds"]
    # The counts are those of the known seasons. The trapezoid, which ignores those, gives 1,190.
    assert expected["Alder", 2020][0] == pytest.approx(1700, rel=0.12)

    frame = library.estimate(
        tmp_path / "counts.csv",
        known=tmp_path / "known.csv",
        method=["gaussian", "recommended"],
        effort="quick",
        **GIVEN,
    )
    assert answers(frame.to_dict("records")) == expected
    assert answers(in_the_app(tmp_path)) == expected

    config = {"surveys": [{"file": "counts.csv"}], "assumptions": [GIVEN], "known": "known.csv"}
    config |= {"methods": ["trapezoid", "recommended"], "effort": "quick"}
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(config))
    spawnest("run", "results/record.csv", cwd=tmp_path)
    for name in ("escapement.csv", "record.csv"):
        with (tmp_path / "results" / name).open(encoding="utf-8") as file:
            assert answers(csv.DictReader(file)) == expected
