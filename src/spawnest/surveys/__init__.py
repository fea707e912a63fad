"""Files in, tidy seasons out."""
