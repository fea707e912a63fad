from functools import partial
from pathlib import Path

import pytest

from spawnest.pipeline import batches
from spawnest.pipeline.cache import stages


def seasons(numbers, data="a"):
    return {f"season-{n}": data for n in numbers}


def test_new_seasons_leave_finished_batches_as_they_were():
    first = batches.assign(seasons(range(0, 6000, 2)), {}, "quick")
    assert max(map(len, first.values())) == 3000 / 8
    second = batches.assign(seasons([*range(0, 6000, 2), 1, 3001]), first, "thorough")
    assert second.items() > first.items()
    assert sum(map(len, second.values())) == 3002


def test_the_batches_are_made_again_for_another_effort(tmp_path):
    first = batches.assign(seasons(range(3000)), {}, "quick")
    batches.write_batches(tmp_path, first, "quick")
    assert batches.stored_batches(tmp_path, "quick") == first
    second = batches.assign(
        seasons(range(3000)), batches.stored_batches(tmp_path, "thorough"), "thorough"
    )
    assert max(map(len, second.values())) == 64


def test_a_removed_or_corrected_season_changes_its_own_batch_only():
    first = batches.assign(seasons(range(128)), {}, "standard")
    second = batches.assign(seasons(range(2, 128)) | seasons([70], "b"), first, "standard")
    assert [batch for batch in first if first[batch] != second.get(batch)] == ["0001", "0005"]


def test_a_stage_redoes_only_what_changed_or_was_cut_off(tmp_path):
    receipt = tmp_path / "batches/0001/stage.json"

    def run(data, recipe, fail_on=""):
        made = []

        def make(folder):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "out").write_text(recipe)
            if folder.name == fail_on:
                raise KeyboardInterrupt
            made.append(folder.name)

        work = [
            ([tmp_path / name / "out"], (key, recipe), [], partial(make, tmp_path / name))
            for name, key in data.items()
        ]
        stages.make_each(str(receipt), work)
        return made

    data = seasons(range(3))
    assert run(data, "old") == ["season-0", "season-1", "season-2"]
    assert run(data | seasons([1], "b"), "old") == ["season-1"]
    assert run(data, "old") == ["season-1"]
    with pytest.raises(KeyboardInterrupt):
        run(data, "new", fail_on="season-1")
    assert run(data, "old") == ["season-0", "season-1"]
    assert {Path(path).read_text() for path in stages.files_on([receipt])} == {"old"}
