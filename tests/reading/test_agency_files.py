"""Trapezoids from unedited agency files must equal the trapezoids that the agencies published."""

import csv

import pytest


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def trapezoids(spawnest, file, *options):
    done = spawnest("estimate", file, "--method", "trapezoid", "--format", "csv", *options)
    return list(csv.DictReader(done.stdout.splitlines())), done.stderr


def test_lower_cook_inlet(spawnest, published):
    file = published("lower-cook-inlet/RUN_TIMING.csv")
    theirs = {
        (row["STOCK"], row["SPECIES"], row["SURVEY_TYPE"], row["Year"]): float(row["SumEscape"])
        for row in rows_of(file)
        if row["SURVEY_TYPE"] in {"Aerial", "Ground"}
    }
    rows, _ = trapezoids(spawnest, file, "--survey-life", 17.5, "--where", "JulianDay!=*.5")
    ours = {tuple(row.values())[:4]: float(row["estimate"]) for row in rows}
    assert len(ours) == 3128
    assert ours == pytest.approx(theirs)


def test_okanagan(spawnest, published):
    rows, warnings = trapezoids(
        spawnest, published("okanagan/midOSO_counts.csv"), "--survey-life", 11
    )
    ours = {row["season"]: float(row["estimate"]) for row in rows}
    theirs = {
        row["year"]: float(row["nerkids"]) for row in rows_of(published("okanagan/mcin_auc.csv"))
    }
    del theirs["2011"]
    assert len(theirs) == 13
    assert {year: ours[year] for year in theirs} == pytest.approx(theirs, abs=0.5)
    assert "row 61" in warnings
