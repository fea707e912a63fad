"""An import path that version 1 documented. The code is now in `data` and `reading`."""
