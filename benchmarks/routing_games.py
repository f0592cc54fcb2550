"""Published routing games: every coalition's cost and the Shapley shares, against ours."""

import csv
from pathlib import Path

import cohaul
from benchmarks.running import arguments, print_table
from cohaul.scenarios import Scenario, scenario_from_data


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def as_scenario(sites: list[dict[str, str]]) -> Scenario:
    """Each customer has a supplier of its own, at the depot."""
    depot, *customers = sites
    places = {site["id"]: {"x": float(site["x"]), "y": float(site["y"])} for site in sites}
    names = [customer["id"] for customer in customers]
    data = {
        "periods": 1,
        "speed_kmh": 1,
        "split_deliveries": False,
        "depot": {"name": "Depot", **places[depot["id"]]},
        "suppliers": [{"name": name, **places[depot["id"]]} for name in names],
        "retailers": [{"name": f"R{name}", **places[name]} for name in names],
        "vehicles": [{"name": "Truck", "capacity_kg": float(depot["capacity"]), "cost_per_km": 1}],
        "products": [{"name": f"P{name}", "supplier": name, "holding_cost": 0} for name in names],
        "demand": [
            {"retailer": f"R{c['id']}", "product": f"P{c['id']}", "mean_kg": float(c["demand"])}
            for c in customers
        ],
    }
    return scenario_from_data(data, "routing-game")


def main() -> None:
    options = arguments(__doc__, "the NAME.sites.csv and NAME.costs.csv files").parse_args()
    table = []
    for path in sorted(options.folder.glob("*.sites.csv")):
        name, sites = path.name.removesuffix(".sites.csv"), rows_of(path)
        ours = cohaul.stability(as_scenario(sites), workers=options.workers).to_data()
        published = rows_of(options.folder / f"{name}.costs.csv")
        costs = [ours["coalitions"][row["coalition"]] - float(row["cost"]) for row in published]
        shapley = ours["rules"]["shapley"]
        shares = [shapley["shares"][s["id"]] - float(s["published_shapley"]) for s in sites[1:]]
        worst = (f"{max(map(abs, differences)):.5f}" for differences in (costs, shares))
        table.append([name, len(costs), *worst, shapley["verdict"], f"{shapley['excess']:.2f}"])
    print_table(["game", "coalitions", "costs off by", "shares off by", "shapley", "excess"], table)


if __name__ == "__main__":
    main()
