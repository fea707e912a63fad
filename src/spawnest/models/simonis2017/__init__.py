"""The state-space model of Simonis and Caldwell (2017), as they published it."""
