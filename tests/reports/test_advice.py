import pandas as pd
import pytest

import spawnest


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
@pytest.mark.parametrize(
    ("columns", "narrowed"),
    [(["live"], "of this series"), (["live", "new_redds"], "from the live counts")],
)
def test_the_advice_claims_only_what_it_has_weighed(tmp_path, columns, narrowed):
    days = pd.date_range("2021-10-01", periods=5, freq="7D")
    counts = pd.DataFrame({"date": days} | dict.fromkeys(columns, (0, 30, 80, 25, 0)))
    page = tmp_path / "report.html"
    spawnest.estimate(
        counts, survey_life=9, fish_per_redd=2, effort="quick", output=page, report="full"
    )
    assert f"would narrow the intervals {narrowed} most" in page.read_text(encoding="utf-8")
