"""Turn the estimates of a season into its row of the record."""
