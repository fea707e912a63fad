"""Read tables of escapement, ages, harvest and covariates."""
