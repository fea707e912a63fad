"""The `archive` target: the Alaska Department of Fish and Game's surveys of Lower Cook Inlet."""

from spawnest.pipeline.settings import Settings, SurveyFile

PUBLISHED_NAME, COPY = "lower-cook-inlet/RUN_TIMING.csv", "results/archive/RUN_TIMING.csv"
_SURVEYS = SurveyFile.model_validate(
    {
        "file": COPY,
        # The department inserts a zero, on a half day, at each end of a season.
        "where": ["JulianDay!=*.5"],
        # This is the department's own survey life, in days.
        "survey_life": 17.5,
    }
)


def archive_settings(project: Settings) -> Settings:
    """Return the archive's settings: the project's seed, level and CVs, and `quick` effort."""
    return Settings(
        surveys=[_SURVEYS],
        methods=["peak", "mean", "trapezoid", "gaussian", "state-space"],
        assumed_survey_life_cv=project.assumed_survey_life_cv,
        assumed_detection_cv=project.assumed_detection_cv,
        level=project.level,
        seed=project.seed,
        effort="quick",
        detail=project.detail,
    )
