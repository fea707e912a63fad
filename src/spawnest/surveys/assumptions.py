"""The import path of `SeasonData` that version 1 documented for estimators."""

from spawnest.data.season_data import SeasonData

__all__ = ["SeasonData"]
