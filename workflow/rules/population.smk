from spawnest.pipeline.population_entries import EXAMPLES, management_of, own_populations

POPULATIONS = own_populations(settings)


wildcard_constraints:
    population="|".join([*EXAMPLES, *POPULATIONS]),
    model=r"base|\d+",


rule read_population:
    """Line up a population's escapements, ages, harvest and covariate by year."""
    input:
        own_estimates,
    output:
        data="results/population/{population}/data.npz",
        warnings="results/population/{population}/warnings.txt",
    log:
        "logs/read_population/{population}.log",
    params:
        entry=population_entry,
        files=population_files,
        level=settings.level,
    localrule: True
    retries: 0
    script:
        "../scripts/read_population.py"


rule fit_population:
    """Sample a population's posterior. If it has a covariate, also fit without it and cross-validate."""
    input:
        rules.read_population.output.data,
    output:
        fit="results/population/{population}/fits/fit.npz",
        base="results/population/{population}/fits/base.npz",
    log:
        "logs/fit_population/{population}.log",
    benchmark:
        "logs/fit_population/{population}.tsv"
    params:
        errors=lambda wildcards: getattr(POPULATIONS.get(wildcards.population), "errors", "ar1"),
        flat_beta=lambda wildcards: (EXAMPLES | POPULATIONS)[wildcards.population].flat_beta,
        seed=settings.seed,
    threads: 1
    resources:
        mem_mb=doubling(3000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/fit_population.py"


rule report_population:
    """Write a population's tables and its page."""
    input:
        **rules.read_population.output,
        **rules.fit_population.output,
    output:
        parameters="results/population/{population}/parameters.csv",
        years="results/population/{population}/years.csv",
        models="results/population/{population}/models.csv",
        points="results/population/{population}/reference_points.csv",
        profile="results/population/{population}/yield_profile.csv",
        status="results/population/{population}/status.csv",
        statuses="results/population/{population}/status.json",
        page=reported("results/population/{population}/report.html", "population", "Populations"),
    log:
        "logs/report_population/{population}.log",
    params:
        entry=population_entry,
        management=population_management,
        level=settings.level,
    localrule: True
    retries: 0
    script:
        "../scripts/report_population.py"


rule list_populations:
    """Show the project's own populations on one page."""
    input:
        expand(rules.report_population.output, population=POPULATIONS),
        fits=expand(rules.fit_population.output.fit, population=POPULATIONS),
    output:
        "results/population/report.html",
    log:
        "logs/list_populations.log",
    params:
        names={folder: entry.name for folder, entry in POPULATIONS.items()},
        level=settings.level,
    localrule: True
    retries: 0
    script:
        "../scripts/list_populations.py"


rule fetch_willamette:
    """Find or download the Willamette's files once, before any job needs them."""
    output:
        "results/population/willamette/sources.txt",
    log:
        "logs/fetch_willamette.log",
    params:
        contents=lambda wildcards: published_digest("willamette/"),
    localrule: True
    retries: 0
    script:
        "../scripts/fetch_willamette.py"


rule fit_willamette:
    """Fit one model with each kind of process error, and refit it with years held out."""
    input:
        rules.fetch_willamette.output,
    output:
        ma1="results/population/willamette/fits/{model}.npz",
        ar1="results/population/willamette/fits/{model}-ar1.npz",
    log:
        "logs/fit_willamette/{model}.log",
    benchmark:
        "logs/fit_willamette/{model}.tsv"
    params:
        seed=settings.seed,
    threads: 1
    resources:
        mem_mb=doubling(3000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/fit_willamette.py"


rule summarise_willamette:
    """Gather the fits' parameters, and compare the models."""
    input:
        willamette_fits,
    output:
        parameters="results/population/willamette/parameters.csv",
        models="results/population/willamette/models.csv",
    log:
        "logs/summarise_willamette.log",
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_willamette.py"


use rule render_validation as render_willamette with:
    input:
        rules.summarise_willamette.output,
        notebook=NOTEBOOKS / "willamette.py",
    output:
        reported("results/population/willamette/report.html", "study", "Studies"),
    log:
        "logs/render_willamette.log",
    params:
        title="Does river flow drive Willamette Chinook?",
        options=SEARCH_OPTIONS,
