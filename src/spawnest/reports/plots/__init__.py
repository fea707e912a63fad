"""The figures of the reports. Each figure has one function, which returns a matplotlib figure."""
