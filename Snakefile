"""SpawnEst: from counts of live salmon to escapements and a report."""

import os
import sys

# Snakemake searches the Snakefile's folder for modules first. In a clone that is the project folder,
# where a user's own statistics.py or random.py must not be imported in place of Python's.
# A module has a name, and leaves the other workflow's folder where it is.
if not __name__:
    sys.path[:] = [path for path in sys.path if os.path.abspath(path) != workflow.basedir]

from snakemake.utils import min_version

from spawnest.extras import missing_extra

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/settings.smk"
include: "workflow/rules/planning.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/baselines.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/pool.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/joint.smk"
include: "workflow/rules/summary.smk"
include: "workflow/rules/trends.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/index.smk"
include: "workflow/rules/validation.smk"
include: "workflow/rules/scoreboard.smk"
include: "workflow/rules/controls.smk"
include: "workflow/rules/holt.smk"
include: "workflow/rules/szerlong.smk"
include: "workflow/rules/population.smk"
include: "workflow/rules/cache.smk"


ESTIMATES = [
    *rules.summarise_escapement.output,
    *rules.keep_record.output,
    *rules.record_settings.output,
    *rules.render_report.output,
]
ONLY_INDICES = bool(settings.indices and not settings.surveys)
IS_POOLED = "pooled" in settings.methods and not ONLY_INDICES
HAS_TRENDS_PAGE = Path(rules.render_trends.output[0]).is_file()


rule default:
    """Estimate every season, and write the report."""
    input:
        INDEX_PAGES,
        rules.render_trends.output if ONLY_TABLES else [] if ONLY_INDICES else expand(ESTIMATES, subfolder=""),
        rules.render_status.output if ONLY_TABLES or IS_POOLED else [],
        # The page of trends is kept up to date once the user has asked for it.
        rules.render_trends.output if IS_POOLED and HAS_TRENDS_PAGE else [],


rule index:
    """Make the tables of streams by years that the setting `indices` asks for."""
    input:
        INDEX_PAGES,


rule archive:
    """Estimate every season in an agency's whole archive, and write its report."""
    input:
        expand(ESTIMATES, subfolder="archive/"),


rule trends:
    """Add up the streams, and find the chance that each stream or total is in decline."""
    input:
        rules.default.input,
        expand(rules.find_trends.output, subfolder=""),
        rules.render_trends.output,
        rules.render_status.output,


rule status:
    """Write one page with the number, the goal, the trend and the status of each stream or total."""
    input:
        rules.default.input,
        rules.render_status.output,


rule validation:
    """Score every method against weir counts and simulated runs."""
    input:
        rules.summarise_validation.output,
        rules.render_validation.output,
        rules.render_evidence.output,
        rules.render_scoreboard.output,


rule scoreboard:
    """Score the number to report beside a spreadsheet, on real surveys. It is part of `validation`."""
    input:
        rules.summarise_scoreboard.output,
        rules.render_scoreboard.output,


rule evidence:
    """Measure what carcasses, known seasons and usual timing add. It is part of `validation`."""
    input:
        rules.summarise_evidence.output,
        rules.render_evidence.output,


rule controls:
    """Show how the settings of iterated filtering (IF2) and the particle filter change a fit."""
    input:
        rules.summarise_controls.output,
        rules.render_controls.output,


rule holt:
    """Reproduce the power study of Holt (2006)."""
    input:
        rules.summarise_holt.output,
        rules.render_holt.output,


rule szerlong:
    """Reproduce the simulations of Szerlong and Rundio (2008)."""
    input:
        rules.summarise_szerlong.output,
        rules.render_szerlong.output,


rule willamette:
    """Fit the integrated population model of Scheuerell (2019) with each of its 32 flow metrics."""
    input:
        rules.summarise_willamette.output,
        rules.render_willamette.output,


rule skagit:
    """Fit the population model to Skagit River steelhead, which have a harvest and six ages."""
    input:
        expand(rules.report_population.output, population="skagit"),


rule speel:
    """Find the reference points of Speel Lake sockeye, whose harvest is uncertain."""
    input:
        expand(rules.report_population.output, population="speel"),


rule population:
    """Fit the population model to the populations in the configuration."""
    input:
        rules.list_populations.output,
        rules.default.input if any(one.escapement.stream for one in POPULATIONS.values()) else [],


MODELLED = [
    *rules.willamette.input,
    *rules.skagit.input,
    *rules.speel.input,
    *(rules.population.input if POPULATIONS else []),
]


rule all:
    """Make every target. The population models are included only if their extra is installed."""
    input:
        rules.default.input,
        rules.archive.input,
        rules.trends.input,
        rules.validation.input,
        rules.controls.input,
        rules.holt.input,
        rules.szerlong.input,
        [] if missing_extra("population") else MODELLED,
