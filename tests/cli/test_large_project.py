"""More seasons than one page can hold."""

import csv
import re

import pytest
from documents import dead_links
from seasons import PLAIN_COUNTS, PLAIN_DAYS

pytestmark = pytest.mark.slow

ODD_NAME = "</script><b>../x"


def test_the_report_is_an_index_with_a_page_for_each_series(spawnest, tmp_path):
    usual = list(zip(PLAIN_DAYS, PLAIN_COUNTS, strict=True))
    rows = [
        (stream, year, *survey)
        for stream in ("Alder", "Birch", "Cedar", "Dogwood", "Elm")
        for year in range(1970, 2011)
        for survey in usual
    ]
    rows += [(ODD_NAME, 2000, *survey) for survey in usual[:3]]
    with (tmp_path / "counts.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("stream", "year", "day of year", "count"), *rows])
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(
        "surveys: [{file: counts.csv, survey_life: 12.8}]\nmethods: [trapezoid, gaussian]\n"
    )
    spawnest("run", cwd=tmp_path)

    assert len(list(tmp_path.glob("logs/compute_baselines/*.log"))) == 8
    index = (tmp_path / "results/full-report.html").read_text(encoding="utf-8")
    links = re.findall(r'<td><a href="(streams/[^"#]+)#([^"]+)">([^<]+)', index)
    assert len(links) == 206
    assert links[0][2] == "&lt;/script&gt;&lt;b&gt;../x"
    assert ODD_NAME not in index
    pages = {name: (tmp_path / "results" / name).read_text("utf-8") for name, *_ in links}
    assert len(pages) == 6
    assert not dead_links(tmp_path / "results")
    assert all(f'id="{anchor}"' in pages[name] for name, anchor, _ in links)
    assert pages[links[-1][0]].count("<circle") == 41 * 8
