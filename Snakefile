"""SpawnEst: from counts of live salmon to escapements and a report."""

from snakemake.utils import min_version

from spawnest.extras import missing_extra

min_version("9.27")


include: "workflow/rules/settings.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/baselines.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/pool.smk"
include: "workflow/rules/summary.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/validation.smk"
include: "workflow/rules/controls.smk"
include: "workflow/rules/holt.smk"
include: "workflow/rules/szerlong.smk"
include: "workflow/rules/population.smk"


ESTIMATES = [
    *rules.summarise_escapement.output,
    *rules.record_settings.output,
    *rules.render_report.output,
]


rule default:
    """Every season's estimates, and the report on them."""
    default_target: True
    input:
        expand(ESTIMATES, at=""),


rule archive:
    """The same for an agency's whole archive."""
    input:
        expand(ESTIMATES, at="archive/"),


rule trends:
    """Totals over streams, and the chance that each stream or total is in decline."""
    input:
        expand(rules.find_trends.output, at=""),
        rules.render_trends.output,


rule validation:
    """Every method scored against weir counts and simulated runs."""
    input:
        rules.summarise_validation.output,
        rules.render_validation.output,


rule controls:
    """How the settings of IF2 and the filter change a fit."""
    input:
        rules.summarise_controls.output,
        rules.render_controls.output,


rule holt:
    """The power study of Holt (2006)."""
    input:
        rules.summarise_holt.output,
        rules.render_holt.output,


rule szerlong:
    """The simulations of Szerlong and Rundio (2008)."""
    input:
        rules.summarise_szerlong.output,
        rules.render_szerlong.output,


rule willamette:
    """The integrated population model of Scheuerell (2019), with each of its 32 flow metrics."""
    input:
        rules.summarise_willamette.output,
        rules.render_willamette.output,


rule skagit:
    """The same model for a population with a harvest and six ages."""
    input:
        expand(rules.report_population.output, population="skagit"),


rule population:
    """The same for the populations in the configuration."""
    input:
        rules.list_populations.output,


MODELLED = [
    *rules.willamette.input,
    *rules.skagit.input,
    *(rules.population.input if POPULATIONS else []),
]


rule all:
    """Everything; the populations only if their extra is installed."""
    input:
        rules.default.input,
        rules.archive.input,
        rules.trends.input,
        rules.validation.input,
        rules.controls.input,
        rules.holt.input,
        rules.szerlong.input,
        [] if missing_extra("population") else MODELLED,
