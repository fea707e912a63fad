"""The power study of Holt (2006)."""
