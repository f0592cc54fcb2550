"""Judging an order history, week by week and as a whole."""

import pytest

import cohaul
from support import QUICKLY, one_road, words

MONDAYS = ("2026-01-05", "2026-01-12", "2026-01-19", "2026-01-26")


def history(*weeks, **changes):
    """A's shop and B's are near, and C's is far. Trips cost 100, or 300 with C's goods."""
    orders = [
        {
            "date": day,
            "retailer": "Far" if name == "C" else "Near",
            "product": f"{name} goods",
            "kg": kg,
        }
        for day, week in zip(MONDAYS, weeks, strict=False)
        for name, kg in week.items()
    ]
    names = sorted({name for week in weeks for name in week})
    return one_road(dict.fromkeys(names, 0), demand=None, orders=orders, periods=None, **changes)


def test_settling_once_can_hold_where_settling_weekly_does_not():
    """By weight A pays 300 × 0.5 = 150 in one week and 30 in the next, against 100 in each."""
    scenario = history({"A": 500, "C": 500}, {}, {"A": 100, "C": 900})
    result = cohaul.study("history", scenario, rules=["weight", "shapley"], **QUICKLY)
    weight = result.rows.query("rule == 'weight'")
    assert list(zip(weight.season, weight.verdict, strict=True)) == [(1, "unstable"), (3, "stable")]
    rules = result.tables["rules"].set_index("rule")
    assert rules.loc["weight", ["holds", "fails", "settled_once"]].tolist() == [1, 1, "stable"]
    assert rules.loc["weight", "excess"] == pytest.approx(180 - 200)
    a = result.tables["suppliers"].set_index(["rule", "supplier"]).loc["weight", "A"]
    assert (a.best_season, a.worst_season) == (3, 1)
    assert (a.best_saving, a.worst_saving, a.saving) == pytest.approx((0.7, -0.5, 0.1))
    assert "for the whole history. Billed season by season, it holds in 1 of 2." in words(result)
    assert "no feasible plan: season 2" in words(result)
    assert list(result.charts) == ["saving", "excess"]


def test_each_week_is_what_stability_gives_and_fees_are_paid_every_week():
    """Shapley splits the saving of 100 a week equally, so A pays 50 and the fee of 5."""
    scenario = history({"A": 500, "C": 500}, {"A": 100, "C": 900}, alliance={"fee": 5})
    result = cohaul.study("history", scenario, **QUICKLY)
    week = cohaul.stability(scenario, season=2, **QUICKLY).to_data()["rules"]
    for row in result.tables["runs"].query("season == 2").itertuples():
        assert row.pays == pytest.approx(week[row.rule]["shares"][row.supplier])
    once = result.tables["suppliers"].query("rule == 'shapley'").pays_once
    assert once.tolist() == pytest.approx([110, 510])


def test_a_week_with_no_plan_is_left_out_and_a_rerun_resumes(tmp_path, monkeypatch, caplog):
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    scenario = history({"A": 500, "B": 500}, {"A": 1500, "B": 1}, vehicles=[van])
    first = cohaul.study("history", scenario, out=tmp_path, **QUICKLY)
    assert set(first.rows.season) == {1}
    assert "first at season = 2" in caplog.text
    monkeypatch.setattr("cohaul.coalitions.routing.planner.solve", None)
    assert cohaul.study("history", scenario, out=tmp_path, **QUICKLY).to_data() == first.to_data()


def test_a_scenario_with_no_orders_is_refused():
    with pytest.raises(cohaul.InputError, match="has no orders"):
        cohaul.study("history", "worked")


def test_progress_is_one_bar_over_all_the_seasons():
    seen = []
    scenario = cohaul.scenarios.generate(2, 8, history=3)
    cohaul.study("history", scenario, progress=lambda *told: seen.append(told), **QUICKLY)
    fractions = [fraction for _, fraction in seen]
    assert fractions == sorted(fractions) and fractions[-1] > 0.8
    assert list(dict(seen))[:3] == ["Season 1 of 3", "Season 2 of 3", "Season 3 of 3"]


def test_it_leads_with_what_to_do_over_all_the_seasons():
    """By weight A pays 150 a week, against 100 alone. Shapley splits the 100 saved equally."""
    result = cohaul.study("history", history(*[{"A": 500, "C": 500}] * 2), **QUICKLY)
    advice = result.to_data()["recommended"]
    assert (advice["rule"], advice["alliances"]) == ("shapley", [["A", "C"]])
    assert (advice["shares"], advice["most_to_gain"]) == (pytest.approx({"A": 100, "C": 500}), 0)
    said = words(result)
    parts = [
        "A and C should share",
        "saves 200 over 2 seasons",
        "That holds",
        "Under your rule, weight",
    ]
    assert [said.index(part) for part in parts] == sorted(map(said.index, parts))


def test_what_is_paid_today_and_the_min_saving_count_over_the_history():
    scenario = history(*[{"A": 100, "C": 900}] * 2)
    for field, value, most in (("cost_today", 20, 40), ("min_saving", 0.9, 20)):
        result = cohaul.study(
            "history", scenario, changes={f"suppliers.A.{field}": value}, **QUICKLY
        )
        assert result.to_data()["recommended"]["shares"]["A"] == pytest.approx(most)
