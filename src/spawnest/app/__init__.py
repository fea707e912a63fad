"""The web app that `spawnest app` serves. It calls the rest of the package for all statistics."""
