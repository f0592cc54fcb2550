"""The time of `run`, and of `simulate` with and without shocks."""

import time
from collections.abc import Callable

import cohaul
from benchmarks.running import print_table
from cohaul.scenarios import scenario_from_data, scenario_to_data
from cohaul.solver.solve import prepare


def with_a_shock_each_season(seasons: int) -> cohaul.Scenario:
    """The fuel price and all demand take turns to change, so every coalition is planned anew."""
    factors = (1.1, 0.93, 0.95, 1.08)
    events = [
        {"season": s, "kind": ("demand", "fuel_price")[s % 2], "factor": factors[s % 4]}
        for s in range(1, seasons + 1)
    ]
    data = scenario_to_data(cohaul.load_scenario("five-suppliers"))
    return scenario_from_data(data | {"events": events})


def main() -> None:
    five, shocked = "five-suppliers", with_a_shock_each_season(20)
    work: dict[str, Callable[[], object]] = {
        "run week-11": lambda: cohaul.run("week-11"),
        "five-suppliers, 1 season": lambda: cohaul.simulate(five, seasons=1),
        "five-suppliers, 50 seasons with no events": lambda: cohaul.simulate(five, seasons=50),
        "five-suppliers, 20 seasons with a shock in each, quick": lambda: cohaul.simulate(
            shocked, seasons=20, effort="quick"
        ),
    }
    prepare()
    rows = []
    for name, call in work.items():
        began = time.perf_counter()
        call()
        rows.append([name, f"{time.perf_counter() - began:.1f}"])
    print_table(["work", "seconds"], rows)


if __name__ == "__main__":
    main()
