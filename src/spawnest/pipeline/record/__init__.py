"""A project's record over time: its final seasons, its changes, and what is made from it."""
