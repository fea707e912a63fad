"""Tests of the real runs, and of the surveys that are simulated over them."""

import json
import zipfile
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.pooling.pool import fit_pool
from spawnest.studies.validation import designs, real_runs
from spawnest.studies.validation.designs import stream_years
from spawnest.studies.validation.evidence import hard_seasons

HUMP = np.concatenate([np.ones(5), np.full(20, 50), np.ones(5)])


@pytest.fixture(scope="module")
def archive(published):
    return published(real_runs.PASSAGE_ARCHIVE)


def write_archive(path, files):
    columns = ["YEAR", "COUNTDATE", "FISHCOUNT", "COUNTLOCATION", "SPECIES"]
    with zipfile.ZipFile(path, "w") as packed:
        for number, (location, stream, species) in enumerate(files):
            days = (date(2001, 6, 1) + timedelta(day) for day in range(HUMP.size))
            rows = [
                [2001, f"June, {day.day} 2001 00:00:00", int(fish), stream, species]
                for day, fish in zip(days, HUMP, strict=True)
            ]
            table = json.dumps({"COLUMNS": columns, "DATA": rows})
            packed.writestr(f"top/{location}/420/2001-{number}.json", table)
    return path


def test_only_whole_runs_of_adults_at_even_locations_are_read(tmp_path):
    files = [
        *((2000, "Karluk", name) for name in ("Sockeye", "Late Run Sockeye", "Steelhead")),
        (2001, "Ayakulik", "Sockeye"),
        (2154, "Tahltan Lake Smolt", "Sockeye"),
    ]
    (run,) = real_runs.read_runs(write_archive(tmp_path / "runs.zip", files))
    assert (run.stream, run.species, run.escapement) == ("Karluk", "sockeye", 1010)
    assert run.mean_day == pytest.approx(152 + 14.5)


@pytest.mark.parametrize(
    ("passage", "recorded", "kept"),
    [
        (HUMP, 30, True),
        (HUMP, 23, False),
        (HUMP / 3, 30, False),
        (HUMP[1:], 29, False),
        (HUMP[:-1], 29, False),
        (HUMP + 2000 * (np.arange(30) == 15), 30, False),
    ],
    ids=["whole", "gaps", "few fish", "late start", "early end", "one day"],
)
def test_a_run_must_be_large_and_complete(passage, recorded, kept):
    assert real_runs.is_whole_run(passage, recorded) == kept


def test_an_archive_with_other_contents_is_refused(tmp_path, monkeypatch):
    path = write_archive(tmp_path / "runs.zip", [(2000, "Karluk", "Sockeye")])
    monkeypatch.setattr(real_runs, "published_file", lambda _: path)
    with pytest.raises(InputError, match=r"holds 1 whole runs.*Delete it"):
        real_runs.all_runs.__wrapped__()
    path.write_text("<html>")
    with pytest.raises(InputError, match=r"cannot be read.*Delete it"):
        real_runs.all_runs.__wrapped__()


def test_training_and_scoring_share_no_location_and_each_has_every_species(archive):
    halves = [real_runs.real_streams(training, designs.YEARS) for training in (True, False)]
    training, scoring = ({runs[0].location for runs in half} for half in halves)
    assert not training & scoring
    for half in halves:
        assert {runs[0].species for runs in half} == set(real_runs.SPECIES)
    runs = real_runs.all_runs()
    assert len({(run.stream, run.species, run.year) for run in runs}) == len(runs)


def test_every_fish_dies_once_after_its_mean_life(archive):
    run = max(real_runs.real_runs(), key=lambda run: run.escapement)
    spawners = designs.spawners_of(run, np.log([1.5, 1]), np.random.default_rng(1))
    assert spawners.deaths.sum() == run.escapement
    assert spawners.present.sum() / run.escapement == pytest.approx(1.5 * designs.LIFE, rel=0.01)


def test_carcasses_are_found_as_often_as_their_loss_allows(archive):
    run, rng = max(real_runs.real_runs(), key=lambda run: run.escapement), np.random.default_rng(1)
    spawners = designs.spawners_of(run, np.zeros(2), rng)
    found = designs.new_carcasses(spawners, spawners.days, 0.2, 0.5, rng).sum()
    # Each day half are found and a fifth of the rest vanish, which is a geometric series.
    assert found / run.escapement == pytest.approx(0.5 / (1 - 0.5 * 0.8), rel=0.01)


def test_a_stopped_season_is_the_weekly_one_up_to_its_usual_peak(archive):
    for whole, cut in zip(*(stream_years(d, 3, 1) for d in ("weekly", "stopped")), strict=True):
        early = whole.season.days <= whole.season.usual_peak
        assert (cut.truth, list(cut.season.counts)) == (whole.truth, [*whole.season.counts[early]])


def test_a_season_is_planned_from_the_other_years_alone(archive):
    (run, plan), *_ = designs.planned_years(0, 1)
    (stream,) = (runs for runs in real_runs.real_streams() if run in runs)
    total = sum(one.mean_day for one in stream)
    assert plan.mean_day == pytest.approx((total - run.mean_day) / (len(stream) - 1))


@pytest.mark.parametrize(("design", "reference"), [("weekly", 0.233), ("borrowed", 0.41)])
def test_the_trapezoid_errs_as_in_an_independent_trial_at_other_weirs(archive, design, reference):
    seasons = [known for number in range(56) for known in stream_years(design, number, 1)]
    errors = np.log([trapezoid_escapement(known.season) / known.truth for known in seasons])
    # The error of 56 streams has a standard error of up to 7%.
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(reference, rel=0.15)


def test_residents_add_to_the_counts_and_leavers_take_from_the_carcasses(archive):
    plain, more = (stream_years("weekly", 0, 1, residents=share) for share in (0, 0.25))
    added = sum((b.season.counts - a.season.counts).sum() for a, b in zip(plain, more, strict=True))
    expected = sum(one.season.residents * one.season.detection.sum() for one in more)
    assert added == pytest.approx(expected, rel=0.2)
    plain, fewer = (stream_years("borrowed", 0, 1, leave_alive=share) for share in (0, 0.5))
    found = [sum(known.season.new_dead.sum() for known in years) for years in (plain, fewer)]
    assert found[1] / found[0] == pytest.approx(0.5, abs=0.03)
    assert list(plain[-1].season.counts) == list(fewer[-1].season.counts)


def test_hard_seasons_have_their_tenfold_count_and_their_many_surveys(archive):
    clean = stream_years("weekly", 0, 1)[0]
    counts = clean.season.counts
    (place,) = np.flatnonzero(hard_seasons.with_tenfold_count(clean).season.counts != counts)
    assert 0 < counts[place] < counts.max()
    sizes = [k.season.days.size for n in range(14) for k in hard_seasons.densely_surveyed(n, 1)]
    assert 20 <= min(sizes) < 100 < max(sizes) <= 200
    assert list(np.diff(hard_seasons.long_run_counted_daily(0, 1).season.days)) == [1] * 199


@pytest.mark.slow
def test_a_pool_of_hard_seasons_does_not_invent_a_run_after_the_surveys(archive):
    # These long sockeye runs have two peaks and large carcass counts, so few particles fit them.
    seasons = [replace(known.season, usual_peak=None) for known in stream_years("borrowed", 18, 1)]
    pool = fit_pool(seasons, FitOptions(effort="quick"))
    assert min(one.diagnostics["arrived_share"] for one in pool.estimates.values()) > 0.9
