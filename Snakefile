"""SpawnEst: from counts of live salmon to escapements and a report."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/settings.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/baselines.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/summary.smk"
include: "workflow/rules/report.smk"


rule default:
    """Every season's estimates, and the report on them."""
    default_target: True
    input:
        rules.summarise_escapement.output,
        rules.record_settings.output,
        rules.render_report.output,


rule all:
    """Everything."""
    input:
        rules.default.input,
