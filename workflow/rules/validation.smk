rule fetch_validation_data:
    """Find or download the weir counts once, before any job needs them."""
    output:
        "results/validation/sources.txt",
    log:
        "logs/fetch_validation_data.log",
    params:
        contents=lambda wildcards: published_digest("spwnr/", "weirs/", "sasap/", "real-truth/"),
    localrule: True
    retries: 0
    script:
        "../scripts/fetch_validation_data.py"


rule estimate_known_seasons:
    """Run every method on one batch of seasons whose escapement is known."""
    input:
        rules.fetch_validation_data.output,
    output:
        "results/validation/batches/{batch}.csv",
    log:
        "logs/estimate_known_seasons/{batch}.log",
    benchmark:
        "logs/estimate_known_seasons/{batch}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/estimate_known_seasons.py"


rule estimate_known_pools:
    """Pool seasons whose escapement is known. Each in turn has its surveys cut off at mid-run."""
    input:
        rules.fetch_validation_data.output,
    output:
        "results/validation/pools/{batch}.csv",
    log:
        "logs/estimate_known_pools/{batch}.log",
    benchmark:
        "logs/estimate_known_pools/{batch}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/estimate_known_pools.py"


rule estimate_known_effects:
    """Pool simulated streams with known covariate effects, with none, and with a known decline."""
    output:
        "results/validation/effects/{batch}.csv",
    log:
        "logs/estimate_known_effects/{batch}.log",
    benchmark:
        "logs/estimate_known_effects/{batch}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/estimate_known_effects.py"


rule reseed_pinks:
    """Fit the pink salmon series again with another seed."""
    input:
        rules.fetch_validation_data.output,
    output:
        "results/validation/another_seed.csv",
    log:
        "logs/reseed_pinks.log",
    benchmark:
        "logs/reseed_pinks.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/reseed_pinks.py"


rule summarise_validation:
    """Score each method on each set of seasons."""
    input:
        seasons=validation_batches,
        effects=known_effect_batches,
    output:
        effects="results/validation/effects.csv",
        summary="results/validation/summary.csv",
        figures="results/validation/figures.csv",
        estimates="results/validation/estimates.csv",
    log:
        "logs/summarise_validation.log",
    params:
        seed=settings.seed,
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_validation.py"


rule estimate_with_evidence:
    """Estimate one batch of seasons with one kind of evidence, such as carcasses."""
    input:
        rules.fetch_validation_data.output,
    output:
        "results/validation/evidence/batches/{batch}.csv",
    log:
        "logs/estimate_with_evidence/{batch}.log",
    benchmark:
        "logs/estimate_with_evidence/{batch}.tsv"
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(STUDY_MINUTES),
    script:
        "../scripts/estimate_with_evidence.py"


rule summarise_evidence:
    """Score each kind of evidence against the trapezoid on the same seasons."""
    input:
        evidence_batch_files,
    output:
        summary="results/validation/evidence/summary.csv",
        estimates="results/validation/evidence/estimates.csv",
    log:
        "logs/summarise_evidence.log",
    params:
        seed=settings.seed,
    localrule: True
    retries: 0
    script:
        "../scripts/summarise_evidence.py"


rule render_evidence:
    """Run a study's notebook, and keep what it shows as one page."""
    input:
        rules.summarise_evidence.output,
        notebook=NOTEBOOKS / "evidence.py",
    output:
        reported("results/validation/evidence/report.html", "study", "Studies"),
    log:
        "logs/render_evidence.log",
    params:
        title="What does more evidence add?",
        options=SEARCH_OPTIONS,
    localrule: True
    retries: 0
    script:
        "../scripts/render_notebook.py"


rule render_validation:
    """Run a study's notebook, and keep what it shows as one page."""
    input:
        rules.summarise_validation.output,
        rules.reseed_pinks.output,
        rules.summarise_evidence.output,
        notebook=NOTEBOOKS / "validation.py",
    output:
        reported("results/validation/report.html", "study", "Studies"),
    log:
        "logs/render_validation.log",
    params:
        title="How close are the estimates?",
        options=SEARCH_OPTIONS,
    localrule: True
    retries: 0
    script:
        "../scripts/render_notebook.py"
