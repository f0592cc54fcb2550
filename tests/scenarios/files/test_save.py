from itertools import permutations

import openpyxl
import pytest
from hypothesis import given, strategies as st

from cohaul.scenarios import (
    InputError,
    generate,
    load_scenario,
    save_scenario,
    scenario_from_data,
    scenario_to_data,
    scenario_to_frames,
)
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.names import tidy
from support import case, line

FORMS = ("a.toml", "a.xlsx", "folder")
AWKWARD = ["NA", "007", "Smith, Inc.", "=1*2", "'=x", "-3", "@a", "#N/A", "1,234", "TRUE", "none"]
AWKWARD += ["name", "value", "to", 'a "b" ,c', "a;b", "北京", "[red]", "a\\b", "periods", "_x005F_"]
letters = st.characters(categories=["L", "N", "P", "S", "Zs"], exclude_characters="+")
names = (st.sampled_from(AWKWARD) | st.text(letters, max_size=8)).map(tidy).filter(bool)
amounts = st.floats(0, 1e9) | st.sampled_from([1.234, 1000.0])
positives = st.floats(1e-3, 1e9)
chances = st.floats(0.01, 0.999)


@st.composite
def scenarios(draw):
    """Any valid scenario, with every field in play."""

    def row(fixed, **optional):
        return fixed | draw(st.fixed_dictionaries({}, optional=optional))

    def distinct(least, most):
        return draw(st.lists(names, min_size=least, max_size=most, unique=True))

    def site(name):
        return {"name": name, **{axis: draw(st.floats(-90, 90)) for axis in axes}}

    def product(name):
        stock = {"supply_kg": draw(series), "stock_kg": draw(amounts)}
        fixed = {"name": name, "supplier": draw(supplier), "holding_cost": draw(amounts)}
        figures = ("cv", "soft_hours", "hard_hours", "late_cost", "stock_holding_cost")
        return row(
            fixed | (stock if draw(st.booleans()) else {}),
            service_level=chances,
            m3_per_tonne=positives,
            **dict.fromkeys(figures, amounts),
        )

    def vehicle(name):
        litres = dict.fromkeys(("litres_per_km", "litres_per_tonne_km"), amounts)
        return row(
            {"name": name, "capacity_kg": draw(positives)},
            count=st.integers(0, 9),
            max_hours=positives,
            **dict.fromkeys(("rent_per_hour", "fixed_cost", "cost_per_km"), amounts),
            **(litres if draw(st.booleans()) else {"fuel_model": st.just("heavy")}),
        )

    periods, sites, goods = draw(st.integers(1, 3)), distinct(4, 5), distinct(0, 2)
    axes = draw(st.sampled_from([("x", "y"), ("lat", "lon"), ()]))
    series = amounts | st.lists(amounts, min_size=periods, max_size=periods)
    supplier = st.sampled_from(sites[1:3])
    data = {
        "name": draw(names),
        "periods": periods,
        "speed_kmh": draw(positives),
        "depot": site(sites[0]),
        "suppliers": [
            row(
                site(name),
                min_saving=chances,
                strategy=names,
                payback_seasons=positives,
                patience=st.integers(0, 3),
                **dict.fromkeys(("declares", "entry_cost", "exit_cost"), amounts),
            )
            for name in sites[1:3]
        ],
        "retailers": [site(name) for name in sites[3:]],
        "vehicles": [vehicle(name) for name in distinct(1, 2)],
        "products": [product(name) for name in goods],
        "demand": [
            row(
                {"retailer": retailer, "product": good, "mean_kg": draw(series)},
                service_level=chances,
                **dict.fromkeys(("storage_kg", "initial_kg", "holding_cost", "cv"), amounts),
            )
            for retailer in sites[3:]
            for good in goods
        ],
        "distances": [
            row({"from": a, "to": b, "km": draw(amounts)}, hours=amounts)
            for a, b in permutations(sites, 2)
            if not axes and (a < b or draw(st.booleans()))
        ],
        "alliance": row(
            {},
            rule=names,
            admission=st.just("majority"),
            fee=amounts,
            members=st.lists(supplier, unique=True),
            **dict.fromkeys(("side_payments", "breakaways"), st.booleans()),
        ),
        "events": [
            {"season": 2, "kind": "arrives", "supplier": draw(supplier)},
            row({"season": 3, "kind": "demand", "factor": draw(amounts)}, supplier=supplier),
        ][: draw(st.integers(0, 2))],
    }
    return scenario_from_data(
        row(
            data,
            currency=names,
            split_deliveries=st.booleans(),
            road_factor=positives,
            **dict.fromkeys(("fuel_price", "stop_minutes"), amounts),
        )
    )


@given(scenarios())
def test_every_form_reads_back_the_same(tmp_path_factory, scenario):
    folder = tmp_path_factory.mktemp("forms")
    assert scenario_from_data(scenario_to_data(scenario)) == scenario
    assert load_scenario(scenario_to_frames(scenario)) == scenario
    for form in FORMS:
        save_scenario(scenario, folder / form)
        assert load_scenario(folder / form) == scenario


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", [*AWKWARD, "[]"])
def test_an_awkward_name_stays_as_typed(tmp_path, form, name):
    scenario = line(
        name=name,
        suppliers=[{"name": name, "x": 1, "y": 1}],
        products=[{"name": "Eggs", "supplier": name, "holding_cost": 1}],
        alliance={"members": [name]},
    )
    save_scenario(scenario, tmp_path / form)
    assert load_scenario(tmp_path / form) == scenario


@pytest.mark.parametrize("form", FORMS)
def test_a_template_reads_back_without_a_warning(tmp_path, form, caplog):
    save_scenario(generate(), tmp_path / form)
    assert load_scenario(tmp_path / form) == generate()
    assert not caplog.records


@pytest.mark.parametrize("form", FORMS)
def test_a_template_explains_every_column(tmp_path, form):
    save_scenario(line(), tmp_path / form)
    if form == "a.xlsx":
        text = str([list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / form)])
    else:
        text = " ".join(f.read_text("utf-8") for f in tmp_path.rglob("*") if f.is_file())
    assert all(field.meaning[:40] in text for table in FIELDS.values() for field in table.values())


def test_many_distances_are_saved_as_a_matrix(tmp_path):
    data = scenario_to_data(generate(retailers=100, periods=1))
    sites = [site.name for site in scenario_from_data(data).sites]
    pairs = enumerate(permutations(sites, 2))
    data["distances"] = [{"from": a, "to": b, "km": n / 1000} for n, (a, b) in pairs if n]
    save_scenario(scenario_from_data(data), tmp_path)
    assert len((tmp_path / "distances.csv").read_bytes().splitlines()) == 105
    assert load_scenario(tmp_path) == scenario_from_data(data)


def test_saving_over_a_folder_leaves_no_stale_table(tmp_path):
    save_scenario(line(events=[{"season": 2, "kind": "rent", "factor": 2}]), tmp_path)
    save_scenario(case("worked"), tmp_path)
    assert load_scenario(tmp_path) == case("worked")


def test_an_unknown_form_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cannot be saved as \.xls"):
        save_scenario(line(), tmp_path / "a.xls")
