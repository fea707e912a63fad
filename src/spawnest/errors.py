"""The error and the warning that users are meant to see."""

import sys
import warnings
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parent)
OUT_OF_MEMORY = (
    "there is not enough memory. Close other programs, or split the file by stream or year."
)


class InputError(ValueError):
    """The input or the options are wrong. The message names the place, the cause and the fix."""


class InputWarning(UserWarning):
    """The input was used, but something in it is doubtful. The message says what to check."""


def warn_of_input(*messages: str) -> None:
    """Issue an `InputWarning` for each message, at the line where the user called SpawnEst."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
