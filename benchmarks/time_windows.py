"""The hybrid beside PyVRP on days with time windows. It needs the `benchmarks` extra."""

from pathlib import Path

from benchmarks.day_instances import generated_day, solomon
from benchmarks.peer import compare
from benchmarks.running import arguments

SECONDS, DAYS = 20, 8


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--solomon", type=Path, help="his .txt files, in place of generated days")
    options = parser.parse_args()
    if options.solomon:
        scenarios = [solomon(path) for path in sorted(options.solomon.glob("*.txt"))]
    else:
        scenarios = [generated_day(seed) for seed in range(DAYS)]
    compare(scenarios, SECONDS, options.seeds, options.workers)


if __name__ == "__main__":
    main()
