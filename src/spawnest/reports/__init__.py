"""The parts of the HTML reports, which the notebooks put in order."""
