from spawnest.pipeline.store.seasons import file_name

ONLY_TABLES = bool(settings.escapements and not settings.surveys)
POPULATION_STATUSES = [
    f"results/population/{file_name(one.population)}/status.json"
    for one in settings.status
    if one.population
]


rule find_trends:
    """Add up the streams, and find the trend, status and chance of a goal of each stream or total."""
    input:
        receipts=lambda wildcards: [] if ONLY_TABLES else receipts_with_draws(wildcards),
        record=of_surveys("record.json"),
        seasons=of_surveys("clean/seasons.json"),
    output:
        trends=reported("results/{subfolder}trends.csv", "trends", "Trends and status"),
        totals="results/{subfolder}totals.csv",
        goals="results/{subfolder}goals.csv",
        effects="results/{subfolder}effects.csv",
        details="results/{subfolder}trends.json",
    log:
        "logs/{subfolder}find_trends.log",
    params:
        settings=chosen("escapements", "totals", "goals", "status", "populations", "decline", "as_of", "level", "seed"),
        files=contents_of(settings.escapements),
    priority: 1
    localrule: True
    retries: 0
    script:
        "../scripts/find_trends.py"


rule render_trends:
    """Show the trend of every stream and total on one page."""
    input:
        "results/trends.json",
    output:
        reported("results/trends/report.html", "trends", "Trends and status"),
    log:
        "logs/render_trends.log",
    localrule: True
    retries: 0
    script:
        "../scripts/render_trends.py"


rule render_status:
    """Write each year's status, and the manager's page."""
    input:
        "results/trends.json",
        POPULATION_STATUSES,
    output:
        table="results/status.csv",
        page=reported("results/status/report.html", "status", "Trends and status"),
        document="results/status/report.docx",
    log:
        "logs/render_status.log",
    localrule: True
    retries: 0
    script:
        "../scripts/render_status.py"
