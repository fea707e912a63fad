"""The default state-space model, with its process, observations and priors in separate files."""
