import subprocess
import sys
import tomllib

import pytest

from cohaul.scenarios import InputError, list_examples, load_scenario, scenario_from_data
from cohaul.scenarios.fields import FIELDS, RECORDS
from cohaul.scenarios.names import split_names
from support import CASES, case, line

EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
SALE = {"retailer": "Shop", "product": "Eggs", "mean_kg": 50}
VAN = {"name": "Van", "capacity_kg": 100}
SHOP = {"name": "Shop", "x": 30, "y": 0}
ROAD = {"from": "Depot", "to": "Farm", "km": 1}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"periods": True}, "periods: true is not a whole number"),
        ({"periods": 1.5}, "1.5 is not a whole number"),
        ({"periods": 10**12}, "limit of 60 periods"),
        ({"speed_kmh": "10"}, '"10" is not a number'),
        ({"speed_kmh": 0}, "must be above 0"),
        ({"speed_kmh": None}, "speed_kmh: is required"),
        ({"fuel_price": float("nan")}, "not a finite number"),
        ({"split_deliveries": 1}, "neither true nor false"),
        ({"fuel_prise": 1}, 'Did you mean "fuel_price"'),
        ({"rule": "equal"}, r"under \[alliance\]"),
        ({"vehicles": []}, "vehicles is missing or has no rows"),
        ({"vehicles": VAN}, "must be a list of rows"),
        ({"vehicles": [VAN, VAN]}, r'vehicles row 2 \(Van\): "Van" is repeated'),
        ({"vehicles": [VAN | {"fuel_model": "light", "litres_per_km": 1}]}, "Give it or them"),
        ({"vehicles": [VAN | {"name": "V\x1b[2J"}]}, r"V\\x1b\[2J.* control character"),
        ({"products": [EGGS | {"service_level": 95}]}, "For 95%, write 0.95"),
        ({"products": [EGGS | {"service_level": 1}]}, "below 1"),
        ({"products": [EGGS | {"stock_kg": 5}]}, "needs supply_kg"),
        ({"demand": [SALE | {"product": "Egs"}]}, 'not in products. Did you mean "Eggs"'),
        ({"demand": [SALE | {"mean_kg": [1, 2]}]}, "has 2 figures, but periods is 1"),
        ({"demand": [SALE | {"mean_kg": [-1]}]}, "mean_kg, period 1: -1 is negative"),
        ({"demand": [SALE | {"mean_kg": True}]}, "true is not a number"),
        ({"demand": [SALE | {"mean_kg": {1: 5}}]}, "is not a number"),
        ({"demand": [SALE, SALE]}, '"Shop" with "Eggs" is repeated'),
        ({"retailers": [SHOP, SHOP | {"name": "Farm"}]}, '"Farm" is repeated'),
        ({"retailers": [{"name": "Shop"}]}, "has no coordinates"),
        ({"retailers": [{"name": "Shop", "x": 1}]}, "y: is missing"),
        ({"retailers": [{"name": "Shop", "lat": 1, "lon": 1}]}, "mixed kinds of coordinates"),
        ({"depot": {"name": "Depot", "lat": 91, "lon": 1}}, "lat: 91 is out of range"),
        ({"suppliers": [SHOP | {"name": "A+B"}]}, 'has a "\\+"'),
        ({"distances": [ROAD]}, 'missing between "Depot" and "Shop"; "Farm" and "Shop"'),
        ({"distances": [ROAD, ROAD]}, '"Depot" to "Farm" is repeated'),
        ({"alliance": {"members": ["Fram"]}}, 'Did you mean "Farm"'),
        ({"events": [{"season": 2, "kind": "arrives"}]}, "supplier: is missing"),
        ({"events": [{"season": 2, "kind": "demand"}]}, "factor: is missing"),
        (
            {"events": [{"season": 2, "kind": "rent", "factor": 2, "supplier": "Farm"}]},
            "supplier: does not apply",
        ),
        (
            {
                "events": [
                    {"season": 2, "kind": k, "supplier": "Farm"} for k in ("arrives", "departs")
                ]
            },
            "repeats or undoes",
        ),
        ({"retailers": [SHOP] * 2001}, "limit of 2,000 retailers"),
        ({"suppliers": [SHOP] * 61}, "limit of 60 suppliers"),
        ({"demand": [SALE] * 10_001}, "limit of 10,000 demand pairs"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        line(**changes)


def test_all_faults_come_at_once_up_to_a_limit():
    with pytest.raises(InputError) as three:
        line(speed_kmh=-1, demand=[SALE | {"product": "Ham", "mean_kg": -1}])
    assert len(str(three.value).splitlines()) == 3
    with pytest.raises(InputError, match="There are more") as many:
        line(demand=[SALE | {"product": f"P{n}"} for n in range(100)])
    assert len(str(many.value).splitlines()) == 26


def test_idle_and_coincident_sites_are_valid():
    scenario = line(
        suppliers=[SHOP | {"name": "Farm"}, SHOP | {"name": "Smith, Inc."}],
        retailers=[SHOP | {"name": name} for name in ("Shop", "R10", "R2")],
    )
    assert [site.name for site in scenario.retailers] == ["R2", "R10", "Shop"]


def test_row_order_changes_nothing():
    data = tomllib.loads((CASES / "worked.toml").read_text())
    sites = ["Depot", "Dairy", "Mill", "North", "East"]
    data["distances"] = [{"from": a, "to": b, "km": len(a)} for a in sites for b in sites if a != b]
    data["events"] = [{"season": s, "kind": "rent", "factor": f} for s in (1, 2) for f in (2, 3)]
    backwards = {key: v[::-1] if isinstance(v, list) else v for key, v in data.items()}
    assert scenario_from_data(backwards) == scenario_from_data(data)


@pytest.mark.parametrize("table", FIELDS)
def test_every_field_is_in_the_list_and_the_manual(table):
    declared = [info.alias or name for name, info in RECORDS[table].__pydantic_fields__.items()]
    assert list(FIELDS[table]) == declared
    manual = (CASES.parents[1] / "docs" / "scenario.md").read_text("utf-8")
    assert [field for field in declared if f"`{field}`" not in manual] == []


@pytest.mark.parametrize("name", list_examples())
def test_each_example_loads_quietly_and_is_described(name, caplog):
    assert (scenario := load_scenario(name)).demand or scenario.coalitions
    assert len(list_examples()[name]) > 20
    assert not caplog.records


@pytest.mark.parametrize("name", ["week-11", "five-suppliers", "free-rider", "worked"])
def test_the_examples_are_the_cases(name):
    assert load_scenario(name) == case(name)


def test_a_folder_of_results_does_not_hide_an_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "worked").mkdir()
    assert load_scenario("worked") == case("worked")
    with pytest.raises(InputError, match='Did you mean "week-11"'):
        load_scenario("week11")


def test_toml_needs_neither_pandas_nor_openpyxl():
    code = (
        "import sys, cohaul.scenarios as s; s.load_scenario('worked'); s.list_examples();"
        "sys.exit(bool({'pandas', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_comma_inside_a_known_name_does_not_split_it():
    assert split_names("A,Smith, Inc.+B", {"Smith, Inc."}) == ["A", "Smith, Inc.", "B"]
