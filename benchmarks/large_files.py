"""Time the reading or the refusal of files of up to 5 MB, beside a plain parse of the same file."""

import csv
import io
import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import count, islice

from measuring import hardware
from openpyxl import Workbook, load_workbook

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes

Rows = Iterator[Sequence[object]]
RNG = random.Random(1)


def day(number: int) -> date:
    return date(1990 + number // 10 % 30, 9, 1) + timedelta(weeks=number % 10)


def agency() -> Rows:
    yield ["Stream", "Species", "Date", "Reach", "Live", "Dead", "Observer", "Flow", "Comments"]
    for n in count():
        fish = [RNG.randint(0, 900), RNG.randint(0, 90)]
        about = [RNG.choice(["AB", "CD"]), RNG.randint(50, 99), "clear water, good light"]
        yield [f"Creek {n // 900}", "Coho", day(n // 3), f"Reach {n % 3}", *fish, *about]


def narrow() -> Rows:
    yield ["stream", "date", "count"]
    yield from ([f"S{n // 300}", day(n), RNG.randint(0, 900)] for n in count())


def grid() -> Rows:
    yield ["Stream", *map(day, range(300))]
    yield from ([f"Creek {n}", *RNG.choices(range(900), k=300)] for n in count())


def numbers(width: int) -> Rows:
    yield from (RNG.choices(range(10**5), k=width) for _ in count())


def as_text(rows: Rows, number: int) -> bytes:
    csv.writer(text := io.StringIO()).writerows(islice(rows, number))
    return text.getvalue().encode()


def as_workbook(rows: Rows, number: int) -> bytes:
    book, saved = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in islice(rows, number):
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


FILES: dict[str, Callable[[], bytes]] = {
    "an agency's table, as CSV": lambda: as_text(agency(), 68_000),
    "three columns, as CSV": lambda: as_text(narrow(), 235_000),
    "a column for each date, as CSV": lambda: as_text(grid(), 4_200),
    "20 columns of numbers without a header, as CSV": lambda: as_text(numbers(20), 42_000),
    "2,000 columns of numbers without a header, as CSV": lambda: as_text(numbers(2000), 420),
    "an agency's table, as .xlsx": lambda: as_workbook(agency(), 125_000),
    "200 columns of numbers without a header, as .xlsx": lambda: as_workbook(numbers(200), 450),
}


def parse(content: bytes) -> None:
    if content.startswith(b"PK"):
        list(load_workbook(io.BytesIO(content), read_only=True).worksheets[0].values)
    else:
        list(csv.reader(io.StringIO(content.decode())))


def read(content: bytes) -> None:
    with suppress(InputError):
        read_survey_bytes(content, "file")


def seconds(work: Callable[[bytes], None], content: bytes) -> float:
    start = time.process_time()
    work(content)
    return time.process_time() - start


if __name__ == "__main__":
    print(hardware())
    for name, make in FILES.items():
        content = make()
        own, plain = seconds(read, content), seconds(parse, content)
        print(f"{name}, {len(content) / 1e6:.1f} MB: {own:.1f} s, {own / plain:.1f} times a parse")
