"""The hybrid beside PyVRP on mixed-fleet routing. It needs the `benchmarks` extra."""

from benchmarks.instances import fleet_mix_scenario
from benchmarks.peer import compare
from benchmarks.running import arguments

SECONDS = 20


def main() -> None:
    options = arguments(__doc__, "the instances' .txt files").parse_args()
    scenarios = [fleet_mix_scenario(path) for path in sorted(options.folder.glob("*.txt"))]
    compare(scenarios, SECONDS, options.seeds, options.workers)


if __name__ == "__main__":
    main()
