"""Bounds far above real use, so that a wrong file is refused before it fills the memory."""

MAX_BYTES = 200_000_000
"""Holds for a workbook's unpacked size too."""

MAX_ROWS = 2_000_000
MAX_COUNT = 100_000_000
MAX_SURVEY_LIFE = 400
"""Days."""

FIRST_YEAR = 1850
LAST_YEAR = 2150

HEADER_SEARCH_ROWS = 100
"""How many rows with text in them may come before the header."""
