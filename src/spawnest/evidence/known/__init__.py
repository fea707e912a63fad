"""Known seasons."""
