"""Each study on a case small enough to work by hand. A round trip on the line is 60 km."""

import math

import pytest
from scipy import stats

from cohaul.coalitions.routing.planner import Planner
from cohaul.scenarios import generate
from cohaul.solver import Search, solve
from cohaul.studies import STUDIES
from cohaul.studies.algorithms import first_retailers
from cohaul.studies.runner import Runner
from support import case, line

VAN = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1, "litres_per_km": 0.1}
LORRY = {"name": "Lorry", "capacity_kg": 300, "cost_per_km": 2, "litres_per_km": 0.3}


def run(name, *scenario, seeds=2, planner=None, seconds=None, share=0.1, vary=None, **options):
    study = STUDIES[name]
    runner = Runner(planner or Planner(), Search(0, "quick", seconds, share=share), seeds)
    return study.run(runner, *scenario, **study.levels(vary or {}), **options).tables


def eggs(kg, **more):
    return {"retailer": "Shop", "product": "Eggs", "mean_kg": kg, **more}


def two_farms(**changes):
    """They stand side by side, so one Van can serve both for 60."""
    return line(
        suppliers=[{"name": name, "x": 10, "y": 0} for name in ("Farm", "Mill")],
        products=[
            {"name": "Eggs", "supplier": "Farm", "holding_cost": 1},
            {"name": "Flour", "supplier": "Mill", "holding_cost": 1},
        ],
        demand=[eggs(60), eggs(20, product="Flour")],
        **changes,
    )


def test_fleet():
    tables = run("fleet", line(vehicles=[VAN, LORRY], demand=[eggs(350)]))
    rows = tables["rows"].set_index("fleet")
    assert list(rows.index) == ["mixed", "Van only", "Lorry only"]
    assert list(rows["total_cost"]) == pytest.approx([120 + 60, 4 * 60, 2 * 120])
    assert list(rows["trucks"]) == [2, 4, 2]
    assert list(rows["co2_kg"]) == pytest.approx([2.65 * litres for litres in (24, 24, 36)])
    assert rows.loc["Van only", ["margin", "load_rate"]].tolist() == pytest.approx([1 / 3, 0.875])
    findings = tables["differences"].set_index(["fleet", "measure"])["finding"]
    assert [findings["Van only", m] for m in ("total_cost", "litres")] == ["higher", "same"]


def test_trucks_are_those_of_the_busiest_period():
    rows = run("fleet", line(periods=2, demand=[eggs([200, 100])]), seeds=1)["rows"]
    assert (rows["routes"][0], rows["trucks"][0]) == (3, 2)


def test_even_a_token_search_never_shows_the_mixed_fleet_dearer():
    runs = run("variability", case("week-5"), seeds=2, share=0.01, vary={"cv": [0.1, 0.4]})["runs"]
    assert runs["total_cost"].nunique() > 8
    assert (runs["above_mixed"] >= 0).all()


def test_variability_overrides_each_rows_own_cv():
    tables = run(
        "variability", line(vehicles=[VAN, LORRY], demand=[eggs(80, cv=0)]), vary={"cv": [0.1, 0.2]}
    )
    calm, wild = (80 * cv * stats.norm.ppf(0.95) for cv in (0.1, 0.2))
    costs = [60 + calm, 60 + calm, 120 + calm, *[120 + wild] * 3]
    assert list(tables["rows"]["total_cost"]) == pytest.approx(costs)
    growth = tables["differences"].set_index(["fleet", "measure"])["difference"]
    assert growth["Lorry only", "above_mixed"] == pytest.approx(-60)


def test_variability_crosses_the_products():
    rows = run("variability", two_farms(), seeds=1, vary={"cv": [0, 0.1]})["rows"]
    z = stats.norm.ppf(0.95)
    mixed = rows[rows["fleet"] == "mixed"].set_index(["cv_first", "cv_others"])["total_cost"]
    assert (mixed[0.1, 0], mixed[0, 0.1]) == pytest.approx((60 + 6 * z, 60 + 2 * z))


def test_volume():
    rows = run("volume", two_farms(), vary={"fraction": [0.1, 0.75]})["rows"]
    farm = rows[rows["supplier"] == "Farm"]
    assert list(farm["rule"]) == ["weight", "equal", "shapley"] * 2
    assert list(farm["pays"]) == pytest.approx([6, 30, 30, 45, 30, 30])
    assert list(farm["saving"]) == pytest.approx([0.9, 0.5, 0.5, 0.25, 0.5, 0.5])
    assert set(rows["finding"]) == {"better_off"}


def test_service_finds_the_newsvendors_level():
    levels = [0.8, 0.9, 0.95]
    scenario = line(demand=[eggs(50, cv=0.2, service_level=0.6)])
    tables = run("service", scenario, vary={"service_level": levels}, shortage_cost=9)
    rows, runs = tables["rows"], tables["runs"]
    assert list(rows["total_cost"]) == pytest.approx(60 + 10 * stats.norm.ppf(levels))
    assert list(rows["cheapest"]) == ["no", "yes", "no"]  # 9 / (9 + 1)
    least = (9 + 1) * 10 * stats.norm.pdf(stats.norm.ppf(0.9))
    assert rows["cost_with_shortage"][1] == pytest.approx(60 + least)
    miss = (runs["reached_binding"] - runs["service_level"]).abs()
    assert (miss < 3.5 * runs["reached_binding_error"]).all()


def test_algorithms_start_cold_and_get_equal_time():
    jobs = []

    class Spy(Planner):
        def run(self, asked, task):
            jobs.extend(asked)
            return super().run(asked, task)

    tables = run("algorithms", line(), seeds=1, planner=Spy(), seconds=0.2)
    assert not any(job.starts for job in jobs)
    assert [job.search.seconds for job in jobs] == [0.2] * 5 + [None] * 3 + [4]
    rows = tables["rows"].set_index(["method", "budget"])
    assert set(rows["retailers"]) == {1}
    untimed = rows.drop(index="equal time", level="budget")
    assert list(untimed["total_cost"]) == pytest.approx([60] * 4)
    assert list(untimed["gap_to_bound"]) == pytest.approx([0] * 4, abs=1e-6)
    assert tables["convergence"]["total_cost"].min() == pytest.approx(60)


def test_the_first_retailers_are_in_natural_order():
    cut = first_retailers(case("week-11"), 5)
    assert {row.retailer for row in cut.demand} == {"R1", "R2", "R3", "R4", "R5"}


def test_the_stability_map_agrees_with_proven_costs():
    dials = {"suppliers": 2, "remoteness": 100, "shared": 1, "retailers": 2, "periods": 1}
    vary = {name: [level] for name, level in dials.items()} | {"skew": [1, 30]}
    tables = run("stability", seeds=3, vary=vary, rules=["equal", "shapley"])
    runs = tables["runs"]
    for row in runs[runs["rule"] == "equal"].to_dict("records"):
        scenario = generate(seed=row["seed"], skew=row["skew"], **dials)
        *alone, both = (
            solve(scenario.of(group), Search(method="exact"))
            for group in (["S1"], ["S2"], ["S1", "S2"])
        )
        half = sum(trip.cost for trip in both.pricing.trips) / 2
        losers = [
            name
            for name, own in zip(["S1", "S2"], alone, strict=True)
            if half + both.pricing.holding[name] > own.total_cost
        ]
        assert row["total_cost"] == pytest.approx(both.total_cost)
        assert (row["losers"], row["unstable"]) == ("+".join(losers), bool(losers))
    equal, shapley = tables["overall"].to_dict("records")
    assert equal["worse_off"] == pytest.approx(sum(runs["losers"] != "") / 6)
    assert 0 < equal["worse_off"] < 1
    # Two who can merge their plans have a core, and Shapley's shares are in it.
    assert (shapley["stable"], shapley["core_empty"], shapley["runs"]) == (1, 0, 6)


def test_a_sweep_through_run_finds_where_a_supplier_walks_away():
    tables = run("sweep", two_farms(), field="suppliers.Farm.min_saving", values=["0.2", "0.3"])
    farm = tables["rows"].query("supplier == 'Farm'")
    assert list(farm["value"]) == [0.2, 0.3]
    assert list(farm["member"]) == [1, 0]  # it would pay 45 of 60, and so save a quarter
    assert list(farm["pays"]) == pytest.approx([45, 60])


def test_a_sweep_through_simulate_has_a_row_for_each_season():
    scenario = two_farms(events=[{"season": 2, "kind": "rent", "factor": 2}])
    options = {"field": "events.1.factor", "values": [2, 3], "command": "simulate", "seasons": 2}
    farm = run("sweep", scenario, seeds=1, **options)["rows"].query("supplier == 'Farm'")
    assert list(farm["pays"]) == pytest.approx([45, 90, 45, 135])
    assert all(map(math.isnan, farm["pays_low"]))


def test_a_sweep_through_stability():
    options = {"field": "vehicles.Van.capacity_kg", "values": [20, 100], "command": "stability"}
    rows = run("sweep", two_farms(), rules=["equal"], **options)["rows"]
    # Four small Vans cost 240, and the Mill's half is 60 more than its one Van alone.
    assert list(rows["excess"]) == pytest.approx([60 / 240, -30 / 60])
    assert (list(rows["unstable"]), list(rows["stable"])) == ([1, 0], [0, 1])
