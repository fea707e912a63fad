"""The simulations of Szerlong and Rundio (2008)."""
