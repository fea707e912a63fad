"""The state-space model of new redds."""
