"""A study of how the settings of the search change a fit."""
