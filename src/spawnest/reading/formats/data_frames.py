"""Write a pandas data frame as CSV text, so that it is read by the same rules as a file."""

import csv
import io
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd

from spawnest.reading.cells.numbers import unclear_mark


def _cell(value: object) -> str:
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, float | np.floating) and np.isfinite(value):
        text = f"{Decimal(str(value)):f}".removesuffix(".0")
        # The added zero shows that the point in 1.234 is a decimal point.
        return text + "0" * bool(unclear_mark(text))
    return str(value)


def _column(values: "pd.Series[float] | pd.Index[float]") -> list[str]:
    missing = np.asarray(values.isna())
    return ["" if gap else _cell(value) for value, gap in zip(values.array, missing, strict=True)]


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """Return the frame as CSV. An index that has a name or holds dates becomes a column."""
    headers = [
        " ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns
    ]
    columns = [_column(frame.iloc[:, position]) for position in range(len(headers))]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        is_dates = values.inferred_type in ("date", "datetime", "datetime64", "period")
        header = ("date" if is_dates else "") if name is None else str(name)
        if header and header not in headers:
            headers.append(header)
            columns.append(_column(values))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([headers, *zip(*columns, strict=True)])
    return text.getvalue().encode(errors="replace")
