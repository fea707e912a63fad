"""The figures of the reports, one function for each."""
