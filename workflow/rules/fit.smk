rule search_likelihood:
    """Climb the likelihood by IF2, from many starting values."""
    input:
        season="results/seasons/{season}/season.json",
    output:
        "results/seasons/{season}/{chain}/searches.csv",
    log:
        "logs/search_likelihood/{season}/{chain}.log",
    params:
        options=SEARCH_OPTIONS,
        code=ESTIMATOR_CODE,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/search_likelihood.py"


rule rescore_searches:
    """Score where each search ended, with replicated filters and no perturbation."""
    input:
        season="results/seasons/{season}/season.json",
        searches="results/seasons/{season}/{chain}/searches.csv",
    output:
        "results/seasons/{season}/{chain}/scores.csv",
    log:
        "logs/rescore_searches/{season}/{chain}.log",
    params:
        options=SEARCH_OPTIONS,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    script:
        "../scripts/rescore_searches.py"


rule profile_escapement:
    """Profile the likelihood over total escapement, and read the estimate off the profile."""
    input:
        season="results/seasons/{season}/season.json",
        scores="results/seasons/{season}/{chain}/scores.csv",
    output:
        profile="results/seasons/{season}/{chain}/profile.csv",
        estimate="results/seasons/{season}/{chain}/estimate.json",
    log:
        "logs/profile_escapement/{season}/{chain}.log",
    params:
        options=FIT_OPTIONS,
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    script:
        "../scripts/profile_escapement.py"
