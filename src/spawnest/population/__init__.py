"""Totals over streams, trends, and an integrated population model, all built on escapements."""
