"""The power of a survey design to detect a decline, and the run timing that it depends on."""
