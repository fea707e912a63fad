"""The public functions, with one module for each.

A module has two layers. The public function takes keywords and returns a pandas data frame. It
is a thin wrapper around a function that does the work and returns plain records. The command line
and the app call that inner function, so all three give the same numbers, and a quick command does
not wait for pandas to load.
"""
