"""Samples of fish, which say who the spawners were. They divide an estimate, and give none."""

TRAITS = ("sex", "age", "origin", "prespawn")
FEMALE, MALE, JACK = "female", "male", "jack"
HATCHERY, NATURAL = "hatchery", "natural"
UNSPAWNED, SPAWNED = "unspawned", "spawned"
ABOUT_BIAS = (
    "Carcass surveys find too few small males. So in a sample of carcasses, the shares of males, "
    "jacks and young fish are probably too low."
)
