"""The statistical models of a salmon run, one folder for each state-space model."""
