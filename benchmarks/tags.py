"""Time `cjs` with its interval on the agency's three studies, and compare the estimates."""

import time
import warnings

from measuring import hardware

import spawnest
from spawnest.pipeline.published import published_file

AGENCY = {
    "Butte_2020": (1188, 1043, 1434),
    "FR_2021": (9592, 9163, 10032),
    "SRwinter_2021": (6050, 5851, 6280),
}


def main() -> None:
    print(hardware())
    warnings.simplefilter("ignore", spawnest.InputWarning)
    # The first study comes twice, because its first time includes loading the libraries.
    for turn, name in enumerate([next(iter(AGENCY)), *AGENCY]):
        histories, chops = (published_file(f"carcass-tags/{name}_{x}.csv") for x in ("CH", "Chops"))
        began = time.perf_counter()
        row = spawnest.estimate(histories, layout="histories", chops=chops).iloc[0]
        seconds, found = time.perf_counter() - began, (row.estimate, row.lower, row.upper)
        if turn:
            numbers = ", ".join(
                f"{x:,.1f} for {y:,}" for x, y in zip(found, AGENCY[name], strict=True)
            )
            print(f"{name}: {seconds:.2f} s, with reading; {numbers}")


if __name__ == "__main__":
    main()
