"""A unit is converted, refused or warned of, wherever a file states it."""

import pytest

from cohaul.scenarios import InputError
from cohaul.scenarios.roads import Roads

VAN = "name,capacity_kg,{}\nVan,100,{}\n"
EGGS = "name,supplier,holding_cost,{}\nEggs,Farm,1,{}\n"
WIDE = "retailer,product,1,2\nShop,Eggs,2,3\n"
CONSTANT = "retailer,product,{}\nShop,Eggs,2\n"
PAIRS = "from,to,{}\nDepot,Farm,10\nDepot,Shop,20\nFarm,Shop,30\n"


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Cost per km (p)", 28, "cost_per_km", 0.28),
        ("cost_per_km [cents]", 28, "cost_per_km", 0.28),
        ("Cost per mile", 1.609344, "cost_per_km", 1),
        ("Cost/mile (£)", 1.609344, "cost_per_km", 1),
        ("Pence per mile", 160.9344, "cost_per_km", 1),
        ("cost_per_km (p/mile)", 160.9344, "cost_per_km", 1),
        ("cost_per_km (per 100 km)", 50, "cost_per_km", 0.5),
        ("Cost per day", 130, "fixed_cost", 130),
        ("Day rate (£)", 130, "fixed_cost", 130),
        ("fixed_cost (£'000)", 0.13, "fixed_cost", 130),
        ("rent_per_hour (per minute)", 0.5, "rent_per_hour", 30),
        ("max_hours (min)", 90, "max_hours", 1.5),
        ("Max minutes", 90, "max_hours", 1.5),
        ("max_hours (min)", "01:30", "max_hours", 1.5),
        ("litres_per_km (l/100km)", 12, "litres_per_km", 0.12),
    ],
)
def test_a_headings_unit_is_converted_with_a_note(read, caplog, heading, cell, field, value):
    assert getattr(read(vehicles=VAN.format(heading, cell)).vehicles[0], field) == value
    assert field in caplog.text


@pytest.mark.parametrize(
    ("vehicles", "kg"),
    [
        ("name,capacity_kg (t)\nVan,2", 2000),
        ("name,Capacity (tonnes)\nVan,2", 2000),
        ("name,capacity_t\nVan,2", 2000),
        ("name,Payload in tonnes\nVan,2", 2000),
        ("name,Capacity (lbs)\nVan,1000", 453.59237),
        (",t\nname,capacity_kg\nVan,2", 2000),
        ("name,Capacity\n,tonnes\nVan,2", 2000),
        ("name,capacity_kg\nunit,(t)\nVan,2", 2000),
        ("name,capacity,unit\nVan,2,t", 2000),
        ("Weights in tonnes\nname,capacity\nVan,2", 2000),
    ],
)
def test_a_weight_in_any_place(read, vehicles, kg):
    assert read(vehicles=vehicles).vehicles[0].capacity_kg == kg


@pytest.mark.parametrize(
    "demand",
    [
        "Demand (tonnes)\n\n" + WIDE,
        "All figures in tonnes\n" + WIDE,
        "Sales by day ('000 kg)\n" + WIDE,
        "Units: tonnes\n" + WIDE,
        ",,Tonnes\n" + WIDE,
        ",,,Tonnes\n" + WIDE,
        "retailer,product,Mon (t),Tue (t)\nShop,Eggs,2,3",
        "retailer,product,Mon tonnes,Tue tonnes\nShop,Eggs,2,3",
        "retailer,product,mean_kg (t),1,2\nShop,Eggs,,2,3",
        "retailer,product,Demand (t),\n,,Mon,Tue\nShop,Eggs,2,3",
        "retailer,product,1,2\n,,t,t\nShop,Eggs,2,3",
        "retailer,product,UOM,1,2\nShop,Eggs,t,2,3",
        "retailer,product,period,tonnes\nShop,Eggs,1,2\nShop,Eggs,2,3",
        'retailer,product,mean_kg (t)\nShop,Eggs,"[2, 3]"',
    ],
)
def test_demand_in_tonnes(read, caplog, demand):
    assert read(demand=demand).demand[0].mean_kg == (2000, 3000)
    assert caplog.text.count("multiplied by 1000") == 1


def test_a_files_name_may_state_the_unit(read):
    assert read(demand=None, **{"demand (t)": WIDE}).demand[0].mean_kg == (2000, 3000)


@pytest.mark.parametrize(
    ("distances", "km"),
    [
        (PAIRS.format("miles"), 16.09344),
        (PAIRS.format("Distance (m)"), 0.01),
        ("Distances in miles\n" + PAIRS.format("miles"), 16.09344),
        ("Roads (miles)\n" + PAIRS.format("distance"), 16.09344),
    ],
)
def test_distances(read, distances, km):
    assert Roads(read(distances=distances)).leg("Depot", "Farm").km == km


@pytest.mark.parametrize(
    "settings",
    [
        "setting,value,unit\nperiods,2,days\nspeed_kmh,50,mph\nfuel_price,145,pence per litre",
        "periods,2\nSpeed (mph),50\nfuel_price (p/l),145\nstop_minutes,0",
        "value,setting\n2,periods\n50,speed_mph\n145,fuel_price (p)\n0,stop_minutes",
        "periods,speed_mph,fuel_price (ppl)\n2,50,145",
        "periods,speed_kmh,fuel_price\n,mph,p\n2,50,145",
    ],
)
def test_settings(read, settings):
    found = read(settings=settings)
    assert (found.speed_kmh, found.fuel_price) == (80.4672, 1.45)


def test_a_settings_name_is_not_its_neighbours_unit(read):
    assert read(settings="value,setting\n2,periods\n5,speed_kmh\n9,stop_minutes").stop_minutes == 9


def test_a_percent_sign_above_a_heading(read):
    assert read(products=",,,%\n" + EGGS.format("cv", 8)).products[0].cv == 0.08


def test_a_unit_column_may_be_for_other_figures(read):
    demand = "retailer,product,qty,unit,mean_kg\nShop,Eggs,2,t,2000"
    assert read(demand=demand).demand[0].mean_kg == (2000, 2000)


def test_a_title_leaves_times_of_day_alone(read):
    shop = read(retailers="Times in minutes\nname,x,y,opens\nShop,2,2,8").retailers[0]
    assert shop.opens == 8


def test_two_currencies_draw_a_warning(read, caplog):
    read(vehicles=VAN.format("fixed_cost (£),cost_per_km (EUR)", "1,1"))
    assert "money is stated in euros and pounds" in caplog.text


def test_a_title_converts_all_money(read):
    van = read(vehicles="Costs in pence\n" + VAN.format("fixed_cost,cost_per_km", "900,28"))
    assert (van.vehicles[0].fixed_cost, van.vehicles[0].cost_per_km) == (9, 0.28)


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": CONSTANT.format("mean_kg (kg/year)")},
        {"demand": CONSTANT.format("mean_kg (crates)")},
        {"demand": CONSTANT.format("Demand (pallets)")},
        {"demand": "Demand in tonnes\n" + CONSTANT.format("mean_kg")},
        {"demand": ",,Pallets\n" + WIDE},
        {"demand": "Deliveries (cases)\n" + WIDE},
        {"demand": "Sales (£)\n" + WIDE},
        {"demand": WIDE + "\nAll figures in tonnes"},
        {"demand": WIDE + "Note: in pallets"},
        {"demand": "retailer,product,unit,1,2\nShop,Eggs,trays,2,3"},
        {"vehicles": VAN.format("rent_per_hour (per day)", 1)},
        {"vehicles": VAN.format("rent_per_hour (p/h)", 1)},
        {"vehicles": VAN.format("fixed_cost (per month)", 1)},
        {"vehicles": VAN.format("fixed_cost (£m)", 1)},
        {"vehicles": VAN.format("litres_per_km (mpg)", 1)},
        {"vehicles": VAN.format("cost_per_km (m)", 1)},
        {"distances": "Roads (miles)\n" + PAIRS.format("km")},
        {"settings": "periods,2\nspeed_kmh,50\nfuel_price (per gallon),6"},
    ],
)
def test_what_does_not_convert_without_doubt_is_refused(read, tables):
    with pytest.raises(InputError, match="unit"):
        read(**tables)


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": CONSTANT.format("mean_kg (kg/week)")},
        {"demand": CONSTANT.format("mean_kg (weekly)")},
        {"demand": CONSTANT.format("mean_kg (kg a month)")},
        {"demand": CONSTANT.format("Demand per week")},
        {"demand": "Demand (kg per week)\n" + CONSTANT.format("mean_kg")},
        {"products": EGGS.format("stock_holding_cost (per kg per week)", 1)},
    ],
)
def test_a_figure_per_week_is_per_period_unless_periods_are_days(read, caplog, tables):
    read(**tables)
    assert caplog.text.count("are read as per period") == 1
    with pytest.raises(InputError, match="unit"):
        read(**tables, settings="periods,2\nspeed_kmh,50\nfirst_day,Mon")


@pytest.mark.parametrize(
    "demand",
    [
        "retailer,product,Mon,Tue\nShop,Eggs,2,3",
        "retailer,product,2026-01-05,2026-01-06\nShop,Eggs,2,3",
        "retailer,product,day,mean_kg\nShop,Eggs,1,2\nShop,Eggs,2,3",
        CONSTANT.format("mean_kg (kg/day)"),
        CONSTANT.format("mean_kg (kg/month)"),
    ],
)
def test_a_cost_per_week_is_refused_beside_demand_by_another_span(read, demand):
    products = EGGS.format("stock_holding_cost (per kg per week)", 1)
    with pytest.raises(InputError, match="unit"):
        read(products=products, demand=demand)
    assert read(products=products, demand="retailer,product,2026-01-05,2026-01-12\nShop,Eggs,2,3")


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": CONSTANT.format("mean_kg (bushels)")},
        {"demand": "Weekly demand\n" + CONSTANT.format("mean_kg")},
        {"demand": "Smith Pallets Ltd\n" + CONSTANT.format("mean_kg")},
        {"vehicles": "Fleet of 7.5 tonne trucks\n" + VAN.format("count", 1)},
        {"suppliers": "name,x,y,cost_today (per week)\nFarm,1,1,5"},
    ],
)
def test_what_may_be_a_unit_draws_a_warning(read, caplog, tables):
    read(**tables)
    assert caplog.text.count("is not taken as a unit") == 1


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": CONSTANT.format("mean_kg (kg/day)")},
        {"demand": CONSTANT.format("Mean (kg per period)")},
        {"demand": "Weekly demand (kg), week 2 of 2026\n" + WIDE},
        {"demand": "Demand (January)\nPrinted 05/01/2026 by M. Smith\n" + WIDE},
        {"demand": "retailer,product,Mon (5 Jan),Tue (6 Jan)\nShop,Eggs,2,3"},
        {"demand": "retailer,product,Week 1 (kg/week),Week 2 (kg/week)\nShop,Eggs,2,3"},
        {
            "demand": CONSTANT.format("mean_kg (kg/week)"),
            "settings": "periods (weeks),2\nspeed_kmh,5",
        },
        {"vehicles": VAN.format("fixed_cost (£ per day),max_hours (hh:mm)", "1,08:30")},
        {"vehicles": "Fleet (costs in £)\n" + VAN.format("Cost per km (EUR),count (units)", "1,1")},
        {"products": EGGS.format("late_cost (£/kg/h)", 1)},
        {"demand": "retailer,product,T1,T2\nShop,Eggs,2,3"},
        {"demand": "retailer,product,P 1,P 2\nShop,Eggs,2,3"},
        {"demand": ",,T,W\n" + WIDE},
        {"demand": "Base case\n,,Week\n" + WIDE},
        {"vehicles": "Plan (C)\n" + VAN.format("fixed_cost", 1)},
    ],
)
def test_a_fields_own_unit_needs_no_word(read, caplog, tables):
    read(**tables)
    assert not caplog.text


@pytest.mark.parametrize(
    ("sheet", "style", "cell", "value"),
    [
        ("vehicles", '0"p"', 28, 0.28),
        ("vehicles", '"£"0.00', 28, 28),
        ("vehicles", "0.0_%", 8, 8),
        ("vehicles", '#,##0,"k"', 2000, 2000),
        ("products", "0\\%", 8, 0.08),
    ],
)
def test_a_number_format_may_state_a_unit(read_book, sheet, style, cell, value):
    def change(book):
        book[sheet]["C2" if sheet == "vehicles" else "D2"].number_format = style

    found = read_book(
        change, vehicles=VAN.format("cost_per_km", cell), products=EGGS.format("cv", cell)
    )
    assert (found.vehicles[0].cost_per_km if sheet == "vehicles" else found.products[0].cv) == value
