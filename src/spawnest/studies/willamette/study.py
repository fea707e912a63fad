"""The data, priors and published results of the Willamette River study of Scheuerell (2019)."""

import csv
from dataclasses import replace
from typing import NamedTuple

from spawnest.pipeline.populations import line_up
from spawnest.pipeline.published import published_file
from spawnest.pipeline.sections import TableFile
from spawnest.pipeline.stock_settings import EscapementSource, LaggedFile, Population
from spawnest.pipeline.store.populations import BASE
from spawnest.population.returns import Errors, Priors, Returns

LEVEL, BEST = 0.95, "25"
MODELS = (BASE, *map(str, range(1, 33)))
PRIORS = Priors(
    alpha=10,
    inverse_beta=31623,
    gamma=1e4,
    alpha_at=0,
    age_weights=(2, 20, 20, 1),
    age_precision=10,
)
"""The priors in the author's code. Gamma is per 1,000 cubic feet per second (cfs)."""
SUFFIXES: dict[Errors, str] = {"ma1": "", "ar1": "-ar1"}
FILES = {
    "escapement": "willamette/chin_esc.csv",
    "ages": "willamette/chin_agecomp.csv",
    "harvest": "willamette/chin_harv.csv",
    "flows": "willamette/Willamette_Chin_SR_mainstem_flow_covariates.csv",
    "metrics": "willamette/chin_cov_metadata.csv",
}
PUBLISHED = {
    "gamma": ("-0.0095", "-0.022", "0.000"),
    "alpha": ("1.6", "0.91", "3.2"),
    "capacity": ("9,000", "1,800", "14,000"),
}
"""The median, lower limit and upper limit of each parameter of model 25, as they are printed."""
PUBLISHED_TABLE = {
    "25": (53.8, 339.4, 63.7),
    "23": (53.9, 342.2, 64.1),
    "24": (53.0, 342.4, 63.7),
    "21": (55.6, 342.6, 64.4),
    "7": (55.3, 342.7, 63.9),
    "9": (53.3, 343.0, 63.5),
    "19": (52.9, 343.0, 63.3),
    "base": (53.4, 343.6, 63.6),
    "32": (54.0, 344.0, 63.3),
    "2": (55.6, 344.1, 64.0),
    "6": (57.3, 344.1, 64.1),
    "27": (53.2, 344.2, 63.0),
    "18": (55.3, 345.0, 63.8),
    "29": (55.8, 345.8, 64.4),
    "3": (54.9, 346.7, 63.8),
    "10": (54.7, 347.0, 64.1),
    "20": (55.3, 347.9, 63.9),
    "13": (79.4, 403.0, 55.3),
    "17": (84.3, 416.4, 52.4),
    "26": (87.8, 421.6, 51.0),
    "16": (86.9, 421.8, 49.0),
    "12": (89.5, 424.9, 48.9),
    "14": (89.6, 426.1, 49.0),
    "22": (90.4, 426.2, 50.1),
    "8": (90.5, 428.7, 48.8),
    "11": (92.4, 430.5, 51.7),
    "28": (97.4, 435.9, 52.0),
    "4": (93.8, 448.4, 47.1),
    "5": (101.1, 450.1, 55.8),
    "15": (98.7, 459.3, 48.7),
    "30": (107.2, 467.0, 58.7),
    "1": (107.7, 481.8, 54.5),
    "31": (107.2, 481.9, 57.1),
}
"""Table 1 in its published order: each model's effective parameters, LOOIC and standard error."""


class Metric(NamedTuple):
    """One flow covariate: a statistic of flow between two dates, for one life stage."""

    life_stage: str
    statistic: str
    begin: str
    end: str
    lag: int


def metrics() -> dict[str, Metric]:
    """Return the description of each flow covariate, by model number."""
    with published_file(FILES["metrics"]).open(encoding="utf-8", newline="") as file:
        return {
            row["model"]: Metric(
                row["life_stage"],
                row["long_name"].split()[0],
                row["begin"].strip('"'),
                row["end"].strip('"'),
                int(row["lag_1"]),
            )
            for row in csv.DictReader(file)
        }


def returns_of(model: str) -> Returns:
    """Return the Willamette data with the flow covariate of this model, in 1,000 cfs.

    The base model has no covariate. No lag is applied, because the published flows are already
    lagged.
    """
    path = {part: str(published_file(name)) for part, name in FILES.items()}
    entry = Population(
        name="Willamette",
        escapement=EscapementSource(file=path["escapement"], where=["group=total"]),
        ages=TableFile(file=path["ages"]),
        harvest=TableFile(file=path["harvest"]),
    )
    if model != BASE:
        columns = {"year": "V1", "value": f"V{int(model) + 1}"}
        flow = LaggedFile(file=path["flows"], columns=columns, lag=0)
        entry = entry.model_copy(update={"covariate": flow})
    returns = line_up(entry, LEVEL).returns
    return (
        returns
        if returns.covariate is None
        else replace(returns, covariate=returns.covariate / 1e3)
    )
