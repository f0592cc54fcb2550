"""Time and memory to read a scenario in each form."""

import argparse
import math
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from cohaul.scenarios import Scenario, generate, load_scenario, save_scenario
from cohaul.scenarios.files.safe_writing import csv_bytes, write_bytes

# Suppliers, retailers and periods. The first is about the size of five-suppliers.
SIZES = ((5, 15, 7), (5, 150, 7), (50, 2000, 60))
MATRIX_RETAILERS = (200, 2000)
MATRIX = "CSV with a matrix"
FORMS = {"TOML": "case.toml", "workbook": "case.xlsx", "CSV": "case", MATRIX: "case"}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| retailers | demand pairs | periods | form | MB | seconds | peak MB |")
    print("|---|---|---|---|---|---|---|")
    cases = [(size, form) for size in SIZES for form in FORMS if form != MATRIX]
    cases += [((5, retailers, 7), MATRIX) for retailers in MATRIX_RETAILERS]
    with tempfile.TemporaryDirectory() as scratch, fresh_processes() as fresh:
        for (suppliers, retailers, periods), form in cases:
            path = Path(scratch, FORMS[form])
            pairs = fresh.submit(write, suppliers, retailers, periods, form, path).result()
            seconds, peak = fresh.submit(measure, path).result()
            size = sum(f.stat().st_size for f in (path.iterdir() if path.is_dir() else [path]))
            print(
                f"| {retailers:,} | {pairs:,} | {periods} | {form} "
                f"| {size / 1e6:.2f} | {seconds:.2f} | {peak:,.0f} |",
                flush=True,
            )


def write(suppliers: int, retailers: int, periods: int, form: str, path: Path) -> int:
    """Save a generated scenario, and return its number of demand pairs."""
    scenario = generate(suppliers, retailers, periods, shared=1)
    save_scenario(scenario, path)
    if form == MATRIX:
        write_bytes(path / "distances.csv", matrix(scenario))
    return len(scenario.demand)


def matrix(scenario: Scenario) -> bytes:
    spots = {site.name: (site.x or 0, site.y or 0) for site in scenario.sites}
    rows = (
        [name, *(round(math.dist(a, b), 1) for b in spots.values())] for name, a in spots.items()
    )
    return csv_bytes([["km", *spots], *rows])


def measure(path: Path) -> tuple[float, float]:
    """Processor seconds, and the process's peak MB. Imports are left out of the time."""
    load_scenario("yorkshire")
    start = time.process_time()
    load_scenario(path)
    return time.process_time() - start, peak_megabytes()


def fresh_processes() -> ProcessPoolExecutor:
    """A new process for each step, so that no step inherits another's peak memory."""
    return ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    main()
