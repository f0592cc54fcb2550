"""One figure for one thing, and comparisons that show no search's luck."""

import pytest

import cohaul
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.results.season_tables import Misreporting
from cohaul.scenarios.editing import edited
from cohaul.simulation.runs import Experiment, misreporting_gains
from cohaul.solver import Search
from cohaul.verdicts.remarks import cheaper_plans
from support import LIGHT, QUICKLY, best_plan, case, one_road, words


def test_run_stability_season_one_and_solve_give_the_same_figures():
    scenario = case("two-bills")
    negotiated = cohaul.run(scenario, **QUICKLY).to_data()
    season = cohaul.simulate(scenario, seasons=1, **QUICKLY).to_data()["seasons"][0]
    judged = cohaul.stability(scenario, **QUICKLY).to_data()
    bills, alone = judged["rules"]["weight"]["shares"], judged["coalitions"]
    assert negotiated["rounds"][0]["costs"] == season["rounds"][0]["costs"] == pytest.approx(bills)
    for name, its in negotiated["suppliers"].items():
        assert its["alone"] == season["suppliers"][name]["alone"] == pytest.approx(alone[name])
    assert cohaul.solve(scenario, **QUICKLY).total_cost == pytest.approx(sum(bills.values()))


def test_a_cheaper_plan_than_the_quote_is_remarked_on():
    book = RoutedCosts(case("week-11"), Search(share=1e-3), Planner())
    members = book.scenario.supplier_names
    book.solve([members])
    assert not cheaper_plans(book, [members])
    offered_at = book.cost(members)
    book._entry(members).try_plan(best_plan("week-11"))
    (remark,) = cheaper_plans(book, [members])
    assert f"({book.cost(members):,.0f} instead of {offered_at:,.0f})" in remark


@pytest.mark.parametrize("seed", range(2))
def test_two_who_cannot_share_a_truck_save_nothing(seed):
    data = cohaul.run(case("phantom-saving"), seed=seed, **QUICKLY).to_data()
    assert data["saved"] == pytest.approx({"money": 0, "km": 0, "co2_kg": 0}, abs=1e-6)


def test_an_alliance_that_shares_no_truck_says_so():
    result = cohaul.run(one_road({"A": 1000, "B": 1000}, split_deliveries=True), **QUICKLY)
    assert "A and B share no truck" in words(result)
    assert not cohaul.run(one_road({"A": 100, "B": 100}), **QUICKLY).notes


@pytest.mark.parametrize("command", [cohaul.run, cohaul.simulate, cohaul.stability])
@pytest.mark.parametrize("count", [1, 2])
def test_separate_plans_that_overbook_the_fleet_draw_a_warning(command, count, caplog):
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": count}
    scenario = one_road({"A": 900, "B": 900}, vehicles=[van])
    notes = " ".join(command(scenario, **QUICKLY).to_data()["notes"])
    warning = "2 of Van in period 1, whose count is 1"
    assert (warning in notes, warning in caplog.text) == (count == 1, count == 1)


@pytest.mark.parametrize("rule", ["weight", "proportional"])
def test_a_tiny_lie_changes_next_to_nothing(rule):
    scenario = edited(case("five-suppliers"), {"suppliers.S1.declares": 1.001})
    twins = Experiment(scenario, LIGHT, rule=rule).run_with_twin(Planner())
    report = Misreporting(misreporting_gains(*twins))
    for its in report.by_supplier.values():
        assert abs(its["gain"]) < 1e-3 * its["pays"]
        assert its["noise"]
    assert "For everyone that is noise" in report.blocks()[0]


@pytest.mark.parametrize(
    ("name", "rule", "drift"),
    [
        ("five-suppliers", "weight", cohaul.Drift(fuel_price=1e-6)),
        ("week-11", "weight", cohaul.Drift(demand=1e-6)),
        ("two-bills", "shapley", cohaul.Drift(fuel_price=1e-6)),
    ],
)
def test_a_tiny_drift_leaves_the_bills_flat(name, rule, drift):
    first, *later = Experiment(case(name), LIGHT, 3, rule, drift=drift).run(Planner()).history
    assert first.alliances
    for season in later:
        for supplier, account in season.accounts.items():
            before = first.accounts[supplier]
            assert account.pays == pytest.approx(before.pays, rel=1e-4)
            assert account.alone == pytest.approx(before.alone, rel=1e-4)


def test_a_real_change_still_changes_the_plan():
    # One trip of 100 and 80 of holding, or two trips. At half the rent two cost 100, and one 130.
    events = [{"season": 2, "kind": "rent", "factor": 0.5}]
    seasons = cohaul.simulate(one_road({"A": 80}, periods=2, events=events), seasons=2, **QUICKLY)
    assert [season.accounts["A"].alone for season in seasons.history] == pytest.approx([180, 100])
