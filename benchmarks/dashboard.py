"""How soon the dashboard redraws, and how soon it answers a class while it solves.

It needs Chromium, on PATH or in COHAUL_CHROMIUM.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from cohaul.scenarios import generate, save_scenario

RULES = ("equal", "shapley", "nucleolus", "proportional", "stable_weight")
MARK = "document.querySelector('.verdict').dataset.old = true"
REDRAWN = ".view[aria-busy=false]:not(:has([data-old])) .chart-excess .main-svg"


@contextmanager
def served() -> Iterator[str]:
    command = [sys.executable, "-m", "cohaul", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield next(word for word in server.stdout.readline().split() if "://" in word)
        finally:
            server.terminate()


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(300_000)
    page.goto(address)
    page.wait_for_selector(REDRAWN)
    return page


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def redraw(page: Page, change: Callable[[], object]) -> float:
    """From the change until the whole verdict, with every rule judged, is drawn."""
    page.evaluate(MARK)
    return timed(change) + timed(lambda: page.wait_for_selector(REDRAWN))


def new_rule(page: Page, rule: str) -> float:
    page.locator(".q-select", has_text="Sharing rule").click()
    option = page.get_by_role("option", name=rule, exact=True)
    option.hover()
    return redraw(page, option.click)


def new_figure(page: Page, label: str, value: float) -> float:
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    return redraw(page, lambda: field.press("Enter"))


def turn_to_negotiation(page: Page) -> None:
    page.get_by_role("tab", name="Negotiation").dispatch_event("click")
    page.wait_for_selector(".q-table", state="attached")


def show(what: str, seconds: list[float]) -> None:
    print(f"| {what} | {len(seconds)} | {median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


def controls(page: Page, repeats: int) -> None:
    steps = range(1, repeats + 1)
    page.get_by_role("switch", name="All rules").click()
    page.get_by_role("cell", name="prenucleolus").first.wait_for()
    show("a new rule", [new_rule(page, rule) for rule in RULES[:repeats]])
    page.get_by_role("button", name="Reset", exact=True).click()
    page.get_by_text("Under the weight rule").first.wait_for()
    show("one supplier's volume", [new_figure(page, "Volume", 100 + 5 * n) for n in steps])
    show("the fuel price", [new_figure(page, "Fuel a litre", 6 + n / 2) for n in steps])


def classroom(teacher: Page, pupils: list[Page]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        save_scenario(generate(suppliers=10, retailers=20), Path(folder, "long.toml"))
        teacher.set_input_files("input[type=file]", Path(folder, "long.toml"))
        teacher.locator(".progress", has_text="Planning").wait_for()
    show("a click on a tab, in a solve", [timed(partial(turn_to_negotiation, p)) for p in pupils])
    show("the page's HTML, in a solve", [timed(partial(p.request.get, p.url)) for p in pupils])
    if not teacher.locator(".progress").is_visible():
        sys.exit("The solve ended too soon for these figures to count.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--browsers", type=int, default=20)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    chromium = shutil.which(os.environ.get("COHAUL_CHROMIUM", "chromium"))
    with served() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        print("| what | times | median (s) | slowest (s) |\n|---|---|---|---|")
        controls(teacher := opened(browser, address), options.repeats)
        classroom(teacher, [opened(browser, address) for _ in range(options.browsers)])


if __name__ == "__main__":
    main()
