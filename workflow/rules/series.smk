# Each method that fits a whole series has a rule of its own, such as estimate_redds.
for series_method in (name for name, one in METHODS.items() if one.by_series and not one.is_formula):

    rule:
        name:
            f"estimate_{series_method.replace('-', '_')}"
        input:
            plan=PLAN,
        output:
            f"results/{{subfolder}}{series_method}.json",
        log:
            f"logs/{{subfolder}}estimate_{series_method}.log",
        params:
            tasks=task_keys(Step.SERIES, series_method),
        threads: 1
        resources:
            **needs_of(Step.SERIES, series_method),
        script:
            "../scripts/run_tasks.py"
