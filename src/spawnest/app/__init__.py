"""The page that `spawnest app` serves. It holds no statistics: it calls the package."""
