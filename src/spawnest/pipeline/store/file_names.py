"""The names of the stored files. They have their own module because it is quick to import."""

JOBS, TASKS, BATCHES = "clean/jobs.json", "clean/tasks.json", "clean/batches.json"
"""The files that hold the plan, in a folder of results."""
SEASON, BASELINES, DRAWS = "season.json", "baselines.json", "pooled/draws.npz"
"""The files in a season's folder."""
SEARCHES, SCORES, PROFILE, ESTIMATE = "searches.csv", "scores.csv", "profile.csv", "estimate.json"
RUNS = "runs.npz"
"""The files of a state-space fit. They are in the season's folder, under the method's name."""
FIGURE, EXPLANATION = "fit.png", "explanation.json"
"""The files that a full report adds to a fit."""
ESTIMATES, LOG_FISH, EFFECTS, NOTES = "estimates.json", "log_fish.npz", "effects.jsonl", "notes.txt"
OF_A_POOL = (ESTIMATES, LOG_FISH, EFFECTS, NOTES)
"""The files in a pool's folder."""
OF_A_JOINT_FIT = (ESTIMATES, LOG_FISH)


def of_a_series(method: str) -> tuple[str, str]:
    """Return the files of a method's results and of its draws, in a series' folder."""
    return f"{method}.json", f"{method}-{LOG_FISH}"
