import json

import pytest
import yaml
from seasons import ROOT

from spawnest.errors import InputError
from spawnest.pipeline.assumptions import fill_from_settings, unused_rules
from spawnest.pipeline.settings import Settings, load_settings
from spawnest.pipeline.yaml_files import overrides_as_typed
from spawnest.reading.drafting import read_survey_bytes


def test_the_schema_and_the_shipped_configuration_match_the_types():
    assert json.loads((ROOT / "config/schema.json").read_text()) == Settings.model_json_schema()
    shipped = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert set(shipped) == set(Settings.model_fields)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed: 1\nefort: quick", ["row 2", "efort", "Did you mean effort?"]),
        ("effort: fast", ["row 1", "'fast'", "'quick'"]),
        ("assumptions:\n  - stream: A\n    detection: 70", ["row 3", "detection is 70", "1"]),
        ("assumptions:\n  - lifespan: 9", ["row 2", "lifespan"]),
        ("assumptions:\n  - survey_life: .nan", ["row 2", "survey_life"]),
        ("surveys:\n  - counts.csv", ["row 2", "{file: counts.csv}"]),
        ("surveys:\n  - sheet: A", ["row 2", "file is missing"]),
        ("methods:\n  - peak\n  - trapeze", ["row 3", "'trapeze'", "trapezoid"]),
        ("seed: 1\nlevel: 0.9\nseed: 2", ["row 3", "already set on row 1"]),
        ("format_version: 99", ["row 1", "Upgrade"]),
        ("seed: 1\n  level: [", ["row 2", "not YAML"]),
        ("- seed", ["row 1", "name: value"]),
    ],
)
def test_a_bad_setting_is_named_with_its_row(tmp_path, text, words):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(text)
    with pytest.raises(InputError) as caught:
        load_settings(tmp_path)
    for word in ["config/config.yaml", *words]:
        assert word in str(caught.value)


def test_the_rule_that_names_most_wins_and_the_fallback_is_flagged():
    rows = [
        "A,coho,2020-10-01,5",
        "A,coho,2021-10-01,5",
        "B,coho,2021-10-01,5",
        "B,pink,2021-08-01,5",
    ]
    text = "\n".join(["stream,species,date,count", *rows]).encode()
    seasons = read_survey_bytes(text, "counts.csv").seasons
    rules = [
        {"species": "coho", "stream": "a", "season": 2021, "survey_life": 9},
        {"species": "Coho", "stream": "A", "survey_life": 10},
        {"species": "coho", "survey_life": 11, "detection": 0.5},
        {"species": "cohoe", "survey_life": 30},
    ]
    settings = Settings(assumptions=rules, fallback_survey_life=12)
    filled = [fill_from_settings(season, settings) for season in seasons]
    assert [season.survey_life for season in filled] == [10, 9, 11, 12]
    assert [season.detection[0] for season in filled] == [0.5, 0.5, 0.5, 1]
    assert ["survey_life_assumed" in season.flags for season in filled] == [False] * 3 + [True]
    (warning,) = unused_rules(seasons, settings)
    assert "cohoe" in warning


NAMES = ["0412", "2021_22", "no", "On", "1.10", "2021-10-01", "2021-13-45", "12:30", "0x1F", "1e3"]


@pytest.mark.parametrize("name", NAMES)
def test_text_stays_as_it_was_typed(tmp_path, name):
    entry = "{file: N, stream: N, sheet: N, columns: {count: N}, where: [N], day_first: no}"
    files = {
        "config/config.yaml": (
            f"surveys:\n  - &first {entry}\n  - {{<<: *first, survey_life: 1_0}}\n"
            "assumptions: [{stream: N, species: null, season: 2021}]\n"
            "totals: [{name: N, streams: [N, N]}]\n"
            "populations: [{name: N, escapement: {stream: N}, ages: {file: N}}]\n"
        ),
        "surveys/added.yaml": f"surveys: [{entry}]",
    }
    for path, text in files.items():
        (tmp_path / path).parent.mkdir()
        (tmp_path / path).write_text(text.replace("N", name))
    settings = load_settings(tmp_path)
    (rule,), (total,), (population,) = settings.assumptions, settings.totals, settings.populations
    texts = [rule.stream, total.name, *total.streams, population.name, population.ages.file]
    for survey in settings.surveys:
        texts += [survey.file, survey.stream, survey.sheet, survey.columns["count"], *survey.where]
    assert texts == [name] * 21
    assert (rule.species, rule.season) == (None, 2021)
    assert (settings.surveys[1].day_first, settings.surveys[1].survey_life) == (False, 10)


def test_text_stays_as_typed_in_snakemakes_own_options(tmp_path):
    (tmp_path / "more.yaml").write_text("goals: [{stream: 0412, fish: 10}]\nseed: 2\n")
    argument = "assumptions=[{stream: 2021_22, survey_life: 12}]"
    by_snakemake = {
        "goals": [{"stream": 266, "fish": 10}],
        "seed": 3,
        "assumptions": [{"stream": "2021_22", "survey_life": "12"}],
    }
    typed = overrides_as_typed(
        by_snakemake, [tmp_path / "more.yaml"], [argument, "seed=3"], Settings
    )
    settings = Settings(**typed)
    assert (settings.goals[0].stream, settings.seed) == ("0412", 3)
    assert (settings.assumptions[0].stream, settings.assumptions[0].survey_life) == ("2021_22", 12)
