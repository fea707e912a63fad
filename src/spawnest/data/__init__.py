"""The records that every other part passes around: seasons, assumptions, estimates and flags."""
