"""Score every method on seasons whose true escapement is known."""
