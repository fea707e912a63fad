"""The pipeline's targets, and the page that each one writes."""

STUDIES = {
    "archive": ("archive", "An agency's whole archive: 3,128 seasons of Lower Cook Inlet"),
    "trends": ("trends", "Totals over streams, and the chance that each is in decline"),
    "status": ("status", "One page for a manager: each stream's number, goal, trend and status"),
    "validation": ("validation", "How close each method comes to weir counts and simulated runs"),
    "scoreboard": (
        "validation/scoreboard",
        "The number to report beside a spreadsheet, on real data",
    ),
    "evidence": ("validation/evidence", "What carcasses, known seasons and usual timing add"),
    "controls": ("studies/controls", "How the settings of the search change a fit"),
    "holt": ("studies/holt", "Which surveys detect a decline: the study of Holt (2006)"),
    "szerlong": ("studies/szerlong", "Mortality from counts alone: Szerlong and Rundio (2008)"),
    "willamette": ("population/willamette", "Does flow drive a population: Scheuerell (2019)"),
    "skagit": ("population/skagit", "The population model on Skagit River steelhead"),
    "speel": ("population/speel", "Reference points and a yield profile for Speel Lake sockeye"),
    "population": ("population", "The population model on the configuration's populations"),
}
"""For each study, its folder under results/ and a description of what it shows."""

PAGES = {
    "default": "results/report.html",
    **{name: f"results/{folder}/report.html" for name, (folder, _) in STUDIES.items()},
    "index": "results/index",
    "all": "results/report.html",
}

SERIES_PAGES = "streams"
"""The folder beside a large project's report that holds one page for each series."""
FIGURES = "figures"
"""The folder beside a report that holds its figures as separate files."""
FULL_REPORT = "full-report.html"
"""The page beside a project's summary that has the work for each season."""
