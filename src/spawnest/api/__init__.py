"""The public functions. The package exports them, and the command line and the app call them."""
