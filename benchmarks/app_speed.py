"""Time the app in Chromium: from an edit to the new trapezoid, and from a season to its fit."""

import shutil
import subprocess
import sys
import time
from statistics import median

from measuring import hardware
from playwright.sync_api import Page, sync_playwright

FITTED = "#fitted:has-text('What to measure next')"


def show(name: str, seconds: list[float]) -> None:
    print(f"{name}: median {median(seconds):.2f} s, slowest {max(seconds):.2f} s")


def edit(page: Page, count: int) -> float:
    """Change one count, and return the seconds until the trapezoid and its plot are updated."""
    before, began = page.inner_text("#trapezoid"), time.perf_counter()
    page.get_by_label("Row 138, column 4").fill(str(count))
    page.wait_for_function("old => trapezoid.textContent !== old", arg=before)
    return time.perf_counter() - began


def fit(page: Page, season: int, life: float) -> float:
    """Return the seconds that the app takes to fit and show a season.

    Give a new survey life on each call, so that the app cannot reuse an earlier fit.
    """
    page.get_by_role("tab", name="Counts").click()
    page.select_option("#season", str(season))
    page.evaluate(f"$('#survey_life').val({life}).change()")
    page.wait_for_selector(f"#first_look:has-text('life {life:g} ')")
    began = time.perf_counter()
    page.get_by_role("tab", name="Estimate").click()
    page.wait_for_selector(f"#methods:has-text('life {life:g} '):has-text('State-space')")
    page.wait_for_selector(FITTED)
    return time.perf_counter() - began


def main(address: str) -> None:
    print(hardware())
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        show("Trapezoid after an edit", [edit(page, 3000 + 100 * n) for n in range(20)])
        fit(page, 2024, 14)  # Compiles the kernels, if need be.
        show("State-space fit", [fit(page, 2015 + n, 15 + n / 10) for n in range(7)])


if __name__ == "__main__":
    command = [sys.executable, "-m", "spawnest", "app", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            main(next(word for word in next(server.stdout or sys.exit()).split() if "//" in word))
        finally:
            server.terminate()
