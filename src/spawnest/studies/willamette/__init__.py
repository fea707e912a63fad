"""The Willamette River study of Scheuerell (2019)."""
