"""Hours that pass midnight, and what the user is told of them."""

import json
from pathlib import Path

import pytest

import cohaul
from cohaul.scenarios.editing import edited
from support import QUICKLY, line, one_road, words

AT_THE_DEPOT = {"name": "Farm", "x": 0, "y": 0}
VAN = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1}
# To call at Far at 23:00 the van leaves at 17:00, and is back at 06:00. Near needs it at 03:00.
TWO_PLACES = line(
    periods=2,
    first_day="Mon",
    speed_kmh=50,
    vehicles=[VAN | {"owner": "Farm", "count": 1}],
    suppliers=[AT_THE_DEPOT],
    retailers=[
        {"name": "Far", "x": 300, "y": 0, "opens": 23, "closes": 24, "stop_minutes": 60},
        {"name": "Near", "x": 50, "y": 0, "opens": 4, "closes": 5},
    ],
    products=[{"name": "Eggs", "supplier": "Farm", "holding_cost": 0, "shelf_periods": 1}],
    demand=[
        {"retailer": "Far", "product": "Eggs", "mean_kg": [500, 0]},
        {"retailer": "Near", "product": "Eggs", "mean_kg": [0, 500]},
    ],
)
# The van leaves on Saturday at 22:00, and the shop is three hours away.
SUNDAY_CALL = line(
    periods=2,
    first_day="Sat",
    speed_kmh=50,
    vehicles=[VAN | {"shift_starts": "22:00", "shift_ends": "32:00"}],
    suppliers=[AT_THE_DEPOT],
    retailers=[{"name": "Shop", "x": 150, "y": 0, "closed": ["Sun"]}],
    demand=[{"retailer": "Shop", "product": "Eggs", "mean_kg": [500, 0]}],
)


def check(scenario, **options):
    Path("plan.json").write_text(json.dumps(cohaul.solve(scenario, **options).to_data()))
    return cohaul.check(scenario, "plan.json")


@pytest.mark.parametrize(
    "command", [cohaul.run, cohaul.simulate, cohaul.stability, cohaul.solve, check]
)
@pytest.mark.parametrize(
    ("scenario", "warning"),
    [
        (TWO_PLACES, "Van is out until 06:00 on Tue, but leaves again at 03:00 on Tue"),
        (SUNDAY_CALL, "Van calls at Shop at 01:00 on Sun, when it is closed"),
    ],
    ids=["van", "call"],
)
def test_a_plan_that_runs_into_the_next_day(
    command, scenario, warning, caplog, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    result = command(scenario, **QUICKLY)
    assert warning in caplog.text and warning in words(result)


@pytest.mark.parametrize(
    ("scenario", "changes"),
    [
        (TWO_PLACES, {"vehicles.Van.count": 2}),
        (TWO_PLACES, {"retailers.Near.closes": 8, "retailers.Near.opens": 7}),  # out as it is back
        (TWO_PLACES, {"first_day": None}),  # a period may then be a week
        (SUNDAY_CALL, {"retailers.Shop.closed": "Mon"}),
        (SUNDAY_CALL, {"vehicles.Van.shift_starts": 21}),
    ],
)
def test_one_that_can_be_driven_draws_no_warning(scenario, changes):
    assert cohaul.solve(edited(scenario, changes), **QUICKLY).warnings == []


def test_a_window_over_midnight_has_two_readings(caplog):
    def saving(opens, closes):
        scenario = one_road(
            {"Dairy": 400, "Mill": 400},
            far=["Mill"],
            speed_kmh=50,
            vehicles=[{"name": "Van", "capacity_kg": 1000, "rent_per_hour": 10}],
            retailers=[
                {"name": "Near", "x": 50, "y": 0, "opens": opens, "closes": closes},
                {"name": "Far", "x": 60, "y": 0, "opens": "05:00", "closes": "07:00"},
            ],
        )
        suppliers = cohaul.run(scenario, **QUICKLY).suppliers
        return (suppliers["alone"] - suppliers["pays"]).sum()

    with pytest.raises(cohaul.InputError, match=r"write 30:00.*keep 06:00 and set opens to 00:00"):
        saving("22:00", "06:00")
    assert saving("00:00", "06:00") == pytest.approx(20) and not caplog.records
    assert saving("22:00", "30:00") == pytest.approx(0)
    assert "when Far does. For that reading, write 00:00 to 06:00." in caplog.text


def test_open_all_day_ends_at_24(caplog):
    with pytest.raises(cohaul.NoFeasiblePlan):
        cohaul.solve(line(), changes={"retailers.Shop.closes": "00:00"}, **QUICKLY)
    assert "(Shop), closes: 00:00 is the very start" in caplog.text
    assert "For all day, write 24:00." in caplog.text
    with pytest.raises(cohaul.InputError, match=r"write 24:00\.$"):
        edited(line(), {"retailers.Shop.opens": 8, "retailers.Shop.closes": 0})
