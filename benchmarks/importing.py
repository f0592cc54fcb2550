"""Time and memory to import an export of orders."""

import argparse
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from random import Random

from benchmarks.reading import fresh_processes, peak_megabytes
from cohaul.api.files import import_orders
from cohaul.scenarios.files.safe_writing import csv_bytes

LINES = (20_000, 200_000)
SHOPS, PRODUCTS, DAYS = 500, 20, 700
HEADER = ["Order No", "Date", "Shipper", "Customer", "Lat", "Lon", "Product", "Pallets", "Kg"]


def write(lines: int, path: Path) -> None:
    """Hardly any two lines add up, which makes for the largest workbook."""
    draws, rows = Random(0), []
    for number in range(lines):
        day = date(2025, 1, 6) + timedelta(number * DAYS // lines)
        shop, product = draws.randrange(SHOPS), draws.randrange(PRODUCTS)
        pallets, place = draws.randint(1, 12) / 4, (53 + shop % 25 / 20, shop // 25 / 10 - 2)
        names = f"Supplier {product // 2}", f"Shop {shop}"
        kg = round(pallets * 600 * draws.uniform(0.95, 1.05), 1)
        rows.append([number, f"{day:%d/%m/%Y}", *names, *place, f"Item {product}", pallets, kg])
    path.write_bytes(csv_bytes([HEADER, *rows]))


def measure(path: Path) -> tuple[float, float]:
    """Processor seconds, and the process's peak MB. Imports are left out of the time."""
    start = time.process_time()
    import_orders(path, path.with_suffix(".xlsx"))
    return time.process_time() - start, peak_megabytes()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| lines | seconds | peak MB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch, fresh_processes() as fresh:
        for lines in LINES:
            path = Path(scratch, f"{lines}.csv")
            fresh.submit(write, lines, path).result()
            seconds, peak = fresh.submit(measure, path).result()
            print(f"| {lines:,} | {seconds:.1f} | {peak:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
