"""The table of distances reads as a tuple of rows, and a matrix fills it without making any."""

import pickle
from itertools import combinations

import numpy as np
import pytest

from cohaul.coalitions.routing.plan_store import content_key
from cohaul.scenarios import (
    InputError,
    Scenario,
    generate,
    load_scenario,
    save_scenario,
    scenario_from_data,
    scenario_to_data,
    scenario_to_frames,
)
from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.editing import edited, scaled_demand, without
from cohaul.scenarios.model import Distance
from cohaul.scenarios.roads import Roads, tabled_legs
from support import line

DATA = [
    {"from": "Depot", "to": "Farm", "km": 1.5},
    {"from": "Depot", "to": "Shop", "km": 0.0, "hours": 2.0},
    {"from": "Shop", "to": "Depot", "km": 3.0},
    {"from": "Shop", "to": "Farm", "km": 4.0, "hours": 0.25},
]
ROWS = tuple(Distance(**row) for row in DATA)
MATRIX = "{},Depot,Farm,Shop\nDepot,0,10,30\nFarm,10,0,20\nShop,30,20,0\n"
PLAIN = MATRIX.format("")
KEY = "a0607b465c320e8befae5364afadda49cd6e3cb63326ad2cc2a1ec918116df0e"


@pytest.fixture
def read(tmp_path):
    def read(matrix, name="distances.csv"):
        save_scenario(line(), tmp_path)
        (tmp_path / "distances.csv").unlink()
        (tmp_path / name).write_text(matrix, "utf-8")
        return load_scenario(tmp_path)

    return read


@pytest.fixture(scope="module")
def large():
    """Enough distances to be saved as a matrix."""
    scenario = generate(2, 145, 1, shared=0)
    roads, names = Roads(scenario), [site.name for site in scenario.sites]
    rows = [{"from": a, "to": b, "km": roads.leg(a, b).km} for a, b in combinations(names, 2)]
    return scenario_from_data(scenario_to_data(scenario) | {"distances": rows})


def test_the_table_reads_as_the_tuple_of_its_rows():
    table = line(distances=DATA[::-1]).distances
    assert (tuple(table), len(table), bool(table), repr(table)) == (ROWS, 4, True, repr(ROWS))
    assert [table[i] for i in range(-4, 4)] == [*ROWS, *ROWS]
    assert (table[1::2], table.index(ROWS[2]), table + ROWS) == (ROWS[1::2], 2, ROWS + ROWS)
    assert (table == ROWS, table == ROWS[:3], hash(table)) == (True, False, hash(ROWS))
    assert (line().distances, bool(line().distances)) == ((), False)
    with pytest.raises(IndexError):
        table[4]
    with pytest.raises(ValueError, match="read-only"):
        table.km[0, 1] = 9


def test_a_scenario_keeps_its_distances_through_every_copy():
    scenario = line(distances=DATA)
    for copy in (
        pickle.loads(pickle.dumps(scenario)),
        scenario.model_copy(deep=True),
        scenario.model_copy(update={"distances": ROWS}).of(["Farm"]),
        Scenario(**dict(scenario) | {"distances": ROWS}),
        Scenario.model_validate(scenario.model_dump()),
        Scenario.model_validate_json(scenario.model_dump_json()),
    ):
        assert (copy, hash(copy)) == (scenario, hash(scenario))
    assert scenario != edited(scenario, {"distances.Shop.Farm.hours": None})


def test_the_data_and_the_key_are_those_that_stored_books_have():
    scenario = line(distances=DATA)
    assert scenario_to_data(scenario)["distances"] == DATA
    assert content_key(scenario) == KEY


def test_all_legs_at_once_are_those_of_roads():
    scenario, names = line(distances=DATA), ["Farm", "Depot", "Farm", "Shop"]
    legs = [[Roads(scenario).leg(a, b) for b in names] for a in names]
    assert np.array_equal(np.dstack(tabled_legs(scenario, names)), legs)
    assert legs[0][3] == (4, 0.25)


def test_a_coalition_keeps_the_rows_between_its_own_sites(large):
    part = large.of(["S1"])
    sites = {site.name for site in part.sites}
    assert part.distances == tuple(d for d in large.distances if {d.origin, d.to} <= sites)


def test_a_large_table_is_saved_read_and_changed_without_making_its_rows(
    large, tmp_path, monkeypatch
):
    monkeypatch.delattr(DistanceTable, "_figures")
    save_scenario(large, tmp_path)
    assert load_scenario(tmp_path) == load_scenario(scenario_to_frames(large)) == large
    assert edited(large, {"fuel_price": 2}).distances == large.distances
    assert scaled_demand(large, {"S1": 2}).distances == large.distances
    assert len(without(large, ["S1"]).distances) == len(large.distances) - 147


def test_a_site_is_renamed_and_its_distances_are_set_in_one_edit(large):
    roads = Roads(edited(large, {"retailers.R1.name": "Zed", "distances.R9.Zed.km": 7}))
    assert (roads.leg("R9", "Zed").km, roads.leg("Zed", "R9")) == (7, Roads(large).leg("R1", "R9"))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("0,20\n", "0,-20\n", "row 3, column Shop: -20 is negative"),
        ("0,20\n", "0,far\n", 'row 3, column Shop: "far" is not a number'),
        ("0,20\n", "0,1e16\n", "row 3, column Shop: 1e+16 is out of range"),
        ("0,20\n", '0,"1,234"\n', 'row 3, column Shop: "1,234" is ambiguous'),
        ("10,0,", "10,5,", 'row 3, column Farm: "Farm" is 0 km from itself'),
        ("0,20\n", "0,20,7\n", "row 3, cell 5: has no site's name"),
        ("20,0\n", "20,0\nMill,1,2,3\n", 'row 5: site "Mill" is not in the sites'),
        ("20,0\n", "20,0\nFarm,,,21\n", 'row 5, column Shop: "Farm" to "Shop" is repeated'),
        ("Shop\nDepot,0,10,30", "Shop,Mill\nDepot,0,10,30,4", 'row 1, column Mill: site "Mill"'),
    ],
)
def test_a_fault_in_a_matrix_names_its_cell(read, old, new, fault):
    with pytest.raises(InputError) as raised:
        read(PLAIN.replace(old, new))
    [message] = str(raised.value).splitlines()
    assert f"distances.csv, {fault}" in message


def test_a_decimal_comma_anywhere_settles_the_whole_matrix(read):
    matrix = ";Depot;Farm;Shop\nDepot;0;1,234;1.200\nShop;;1 200,5;-\n"
    assert [row.km for row in read(matrix).distances] == [1.234, 1200, 1200.5]


@pytest.mark.parametrize(
    ("matrix", "km"),
    [
        (MATRIX.format("miles"), 16.09344),
        (MATRIX.format("From / to (mi)"), 16.09344),
        (MATRIX.format("distance_m"), 0.01),
        ("Road distances (miles)\n\n" + PLAIN, 16.09344),
        ("Distances in metres by lorry\n" + PLAIN, 0.01),
        ("Unit:,m\n" + PLAIN, 0.01),
        ("距离（米）\n" + PLAIN, 0.01),
        (PLAIN + "\nAll figures are miles.\n", 16.09344),
    ],
)
def test_miles_and_metres_are_converted_with_a_note(read, caplog, matrix, km):
    assert read(matrix).distances[0].km == km
    assert ["converted from" in record.message for record in caplog.records] == [True]


def test_the_name_of_the_file_may_state_the_unit(read):
    assert read(PLAIN, "Distances (miles).csv").distances[0].km == 16.09344


@pytest.mark.parametrize(
    ("title", "warns"),
    [
        ("Road distances (km)", False),
        ("M & S, by the M62 and Mile End", False),
        ("Distances in km (at 50 mph)", False),
        ("Distances in km, converted from miles", True),
        ("Mileage chart", True),
    ],
)
def test_other_titles_leave_the_figures_as_km(read, caplog, title, warns):
    assert read(f"{title}\n{PLAIN}").distances[0].km == 10
    assert len(caplog.records) == warns


@pytest.mark.parametrize(
    ("matrix", "fault"),
    [
        ("Driving time in minutes\n" + PLAIN, 'row 1: the unit "minutes"'),
        ("Nautical miles\n" + PLAIN, 'row 1: the unit "nautical"'),
        (MATRIX.format("100 km"), 'row 1: the unit "100"'),
        ("Miles\n" + MATRIX.format("km"), "row 1: says miles, but .* row 2 says km"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(read, matrix, fault):
    with pytest.raises(InputError, match=fault):
        read(matrix)
