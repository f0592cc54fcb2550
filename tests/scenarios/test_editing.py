import pytest

from cohaul.scenarios import InputError
from cohaul.scenarios.editing import edited, scaled_demand, without
from cohaul.scenarios.roads import Roads
from support import case, line

WORKED = case("worked")


def test_text_is_read_by_the_kind_of_its_field():
    scenario = edited(
        WORKED,
        {
            "fuel_price": "2.5",
            "currency": "007",
            "split_deliveries": "false",
            "alliance.members": "Mill,Dairy",
            "vehicles.Van.count": "3",
            "products.*.cv": "20%",
            "products.Milk.hard_hours": "none",
            "demand.North.Milk.mean_kg": "[1, 2]",
            "demand.East.*.mean_kg": "5,6",
            "depot.x": -4,
        },
    )
    assert (scenario.fuel_price, scenario.currency, scenario.split_deliveries) == (
        2.5,
        "007",
        False,
    )
    assert scenario.alliance.members == ("Dairy", "Mill")
    assert (scenario.vehicles[0].count, scenario.depot.x) == (3, -4)
    assert [(p.cv, p.hard_hours) for p in scenario.products] == [(0.2, None), (0.2, None)]
    assert [row.mean_kg for row in scenario.demand] == [(5, 6), (5, 6), (1, 2)]


def test_a_rename_carries_through_and_dots_and_commas_work():
    renamed = edited(WORKED, {"suppliers.Mill.name": "J. Smith, Inc.", "products.Milk.name": "M.1"})
    scenario = edited(
        renamed,
        {
            "suppliers.J. Smith, Inc..min_saving": "5%",
            "demand.North.M.1.initial_kg": 9,
            "alliance.members": '["J. Smith, Inc.", "Dairy"]',
        },
    )
    assert scenario.products[0].supplier == "J. Smith, Inc."
    assert (scenario.suppliers[1].min_saving, scenario.demand[2].initial_kg) == (0.05, 9)
    assert scenario.alliance.members == ("Dairy", "J. Smith, Inc.")


def test_a_constant_series_follows_the_periods():
    assert edited(line(), {"periods": "3"}).demand[0].mean_kg == (50, 50, 50)


def test_events_and_one_direction_of_a_road_can_be_set():
    pairs = (("Depot", "Farm"), ("Depot", "Shop"), ("Farm", "Shop"))
    start = line(
        distances=[{"from": a, "to": b, "km": 1} for a, b in pairs],
        events=[{"season": 2, "kind": "rent", "factor": 2}],
    )
    scenario = edited(start, {"events.1.season": "5", "distances.Shop.Farm.km": 7})
    assert scenario.events[0].season == 5
    assert (Roads(scenario).leg("Shop", "Farm").km, Roads(scenario).leg("Farm", "Shop").km) == (
        7,
        1,
    )


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("fuel_prise", 1, 'Did you mean "fuel_price"'),
        ("rule", "equal", 'Did you mean "alliance.rule"'),
        ("vehicles.Vna.count", 1, 'Did you mean "Van"'),
        ("vehicles.count", 1, "vehicles.NAME.FIELD"),
        ("fuel_price", "1,234", "ambiguous"),
        ("demand.East.Milk.mean_kg", "1,234", "ambiguous"),
        ("fuel_price", "-1", "negative"),
        ("speed_kmh", "none", "required"),
    ],
)
def test_a_bad_edit_is_refused(path, value, message):
    with pytest.raises(InputError, match=message):
        edited(WORKED, {path: value})


def test_without_keeps_the_alliance_and_the_others_events():
    start = line(
        suppliers=[{"name": name, "x": 1, "y": 1} for name in ("Farm", "Mill")],
        alliance={"fee": 3, "members": ["Farm", "Mill"]},
        events=[{"season": 2, "kind": "departs", "supplier": name} for name in ("Farm", "Mill")],
    )
    rest = without(start, ["Farm"])
    assert (rest.supplier_names, rest.products, rest.demand) == (("Mill",), (), ())
    assert (rest.alliance.fee, rest.alliance.members) == (3, ("Mill",))
    assert [event.supplier for event in rest.events] == ["Mill"]
    with pytest.raises(InputError, match='Did you mean "Mill"'):
        without(start, ["Mil"])


def test_scaling_touches_one_suppliers_demand():
    means = [row.mean_kg for row in scaled_demand(WORKED, {"Dairy": 2}).demand]
    assert means == [(600, 600), (0, 200), (600, 800)]
