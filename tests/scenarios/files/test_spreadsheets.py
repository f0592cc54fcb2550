"""Folders of CSV and DataFrames, as people really make them."""

import pandas as pd
import pytest

from cohaul.scenarios import InputError, load_scenario, scenario_to_frames
from cohaul.scenarios.roads import Roads
from support import case

SETTINGS = "setting,value\nperiods,2\nspeed_kmh,50\n"
WIDE = "retailer,product,1,2\nShop,Eggs,"
LONG = "retailer,product,period,mean_kg\nShop,Eggs,{},40\nShop,Eggs,{},1200.5\n"
PRODUCT = "name,supplier,holding_cost,{}\nEggs,Farm,1,{}\n"


@pytest.mark.parametrize(
    "demand",
    [
        "retailer;product;1;2\r\nShop;Eggs;1.200,5;40\r\n",
        "retailer\tproduct\t1\t2\rShop\tEggs\t1\u202f200,5\t40",
        "sep=;\nretailer;product;1;2\nShop;Eggs;1'200.5;40",
        WIDE + '"1,200.5" , 4e1',
        "Sales, by day\n\n,Day 2 (kg), PRODUCT ,,Day 1 (kg),Retailer\n,,,\n,40, Eggs,,1200.5,Shop ",
        "retailer,product,mean_kg_1,mean_kg_2\nShop,Eggs,1200.5,40",
        "retailer,product,Tue,Monday\nShop,Eggs,40,1200.5",
        "retailer,product,Sun,Mon\nShop,Eggs,1200.5,40",
        "retailer,product,2026-01-01,2025-12-31\nShop,Eggs,40,1200.5",
        'Retailer,Product,Mean (kg)\nShop,Eggs,"[1200.5, 40]"',
        LONG.format(2, 1),
        LONG.format("Mon", "Sun"),
        LONG.format("周二", "周一"),
        LONG.format("01/02/2026", "31/01/2026"),
        LONG.format("2/1/26", "1/31/26"),
        LONG.format("02.01.2026", "01.01.2026"),
        LONG.format("1 Feb 2026", "2026-01-31 00:00:00"),
    ],
)
def test_demand_reads_as_the_clean_file(read, demand, caplog):
    assert read(demand=demand).demand[0].mean_kg == (1200.5, 40)
    assert not caplog.records


@pytest.mark.parametrize(
    ("encoding", "shop"),
    [
        *((e, "北京 é") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(("cp1252", s) for s in ("Müller", "Größe", "Conceição", "Café d’Or", "Hämeenpää", "Øer")),
        *(("gb18030", s) for s in ("北京", "华联超市", "店1", "A店", "一号店", "喆")),
    ],
)
def test_names_survive_each_encoding(read, encoding, shop):
    assert read(encoding, shop).retailers[0].name == shop


def test_a_guess_is_told(read, caplog):
    read("cp1252", "Köln")
    assert 'read as Windows-1252, with "Köln"' in caplog.text
    days = "Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"
    rows = "".join(f"Shop,Eggs,{day},{kg}\n" for kg, day in enumerate(days))
    week = read(settings="periods,7\nspeed_kmh,50", demand="retailer,product,day,mean_kg\n" + rows)
    assert week.demand[0].mean_kg == (1, 2, 3, 4, 5, 6, 0)
    assert "period 1 is taken to be Monday" in caplog.text


@pytest.mark.parametrize(
    "settings",
    [
        "periods,2\nSpeed (km/h),50\nalliance.fee,3\nsplit deliveries,No",
        "My study\n\nValue;Field\n2;Periods\n50,0;speed_kmh\n3;fee\nFALSE;split_deliveries",
        "periods,speed_kmh,fee,split_deliveries\n2,50,3,false",
    ],
)
def test_settings_run_down_or_across(read, settings):
    found = read(settings=settings)
    assert (found.speed_kmh, found.alliance.fee, found.split_deliveries) == (50, 3, False)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("service_level", "97.5%"), ("Service level (%)", "97.5"), ("service_level", '"0,975"')],
)
def test_percentages(read, heading, cell):
    assert read(products=PRODUCT.format(heading, cell)).products[0].service_level == 0.975


def test_other_figures_settle_an_ambiguous_one(read):
    assert read(demand=WIDE + '"1,234",0.5').demand[0].mean_kg == (1234, 0.5)
    assert read(demand=WIDE + '"1,234","0,5"').demand[0].mean_kg == (1.234, 0.5)
    german = read(
        demand="retailer;product;mean_kg\nShop;Eggs;1.200",
        products="name;supplier;holding_cost\nEggs;Farm;0,5",
    )
    assert german.demand[0].mean_kg == (1200, 1200)


@pytest.mark.parametrize("corner", ["", "km", "From / to"])
def test_a_matrix_runs_from_row_to_column(read, corner):
    matrix = f"Roads\n{corner},Shop,Depot,Farm\nDepot,5,0,0.25\nFarm,7,,-\nShop,0,6,8\n"
    roads = Roads(read(distances=matrix))
    legs = ("Depot", "Shop"), ("Shop", "Depot"), ("Farm", "Depot")
    assert [roads.leg(*leg).km for leg in legs] == [5, 6, 0.25]


def test_a_matrix_may_have_notes_and_headings_in_another_case_and_order(read, caplog):
    roads = Roads(read(distances="SHOP,Remarks,,depot,FARM\n5,toll,Depot,0,1\n7,,Farm,2,0\n"))
    assert (roads.leg("Farm", "Depot").km, roads.leg("Shop", "Farm").km) == (2, 7)
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    "tables",
    [
        {"retailers": "name,notes,x,y,Address\nShop,busy,2,2,High St\n,a footnote\n"},
        {"notes": "anything"},
        {"retailers": ",name,x,y\n0,Shop,2,2\n"},
    ],
)
def test_notes_get_one_warning(read, tables, caplog):
    assert read() == read(**tables)
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("demand", WIDE + '"1,234",5', r'demand.csv, row 2, column 1: "1,234" is ambiguous'),
        ("demand", "retailer;product;1;2\nShop;Eggs;1.234;5", "Write 1234 or 1.2340"),
        ("demand", WIDE + "1,234,5", "row 2, cell 5: .* has no heading"),
        ("products", PRODUCT.format("supply_kg 1,supply_kg 2", "5,"), "supply_kg 2: is empty"),
        ("demand", WIDE + "5,-1", "row 2, column 2: -1 is negative"),
        ("demand", WIDE + "inf,NaN", "(?s)not a finite.*not a finite"),
        ("demand", WIDE + "1_0,5%", "(?s)not a number.*percentage"),
        ("demand", WIDE + "1,2\n\nShop,Eggs,3,4", "row 4: .* repeated; it is also at .*row 2"),
        ("demand", WIDE + '"1,2\n', "row 2: a quote is not closed"),
        ("demand", "retailer,product,1\nShop,Eggs,5", "periods is 2"),
        ("demand", "retailer,product,1,3\nShop,Eggs,5,5", "Number them from 1"),
        ("demand", "retailer,product,mean_kg,1,2\nShop,Eggs,1,5,5", "one or the other"),
        ("demand", "retailer,product,mean_kg\nShop,Egs,5", 'row 2, column product: .*"Eggs"'),
        ("demand", "retailer,product,mean_kg\n,Eggs,5", "column retailer: is required"),
        ("demand", LONG.format("02/01/2026", "01/01/2026"), "ambiguous in its day-month order"),
        ("demand", LONG.format(1, "Mon"), "different kinds"),
        ("demand", LONG.format(1, 2) + "Shop,Eggs,2,5", "row 4: .* repeated from row 3"),
        ("demand", LONG.format(1, 2) + "Shop,Ham,2,5", 'no row for period "1"'),
        (
            "demand",
            "retailer,product,period,mean_kg,cv\nShop,Eggs,1,5,1\nShop,Eggs,2,5,2",
            "row 3, column cv: 2 differs from 1 in row 2",
        ),
        ("products", PRODUCT.format("service_level", 95), "column service_level: 95 is out"),
        ("products", PRODUCT.format("cv (%)", 0.5), "ambiguous under a % heading"),
        ("products", PRODUCT.format("servce_level", 0.9), 'Did you mean "service_level"'),
        ("products", PRODUCT.format("supply", 9), 'Did you mean "supply_kg"'),
        ("products", PRODUCT.format("hard_hours (days)", 2), 'the unit "days"'),
        ("products", PRODUCT.format("Holding Cost", 2), "two columns"),
        ("products", PRODUCT.format("stock_holding_cost (per pallet)", 2), "the unit"),
        ("vehicles", "name,capacity_kg (tons)\nVan,4", 'the unit "tons"'),
        ("demand", "\n", "demand.csv: is empty"),
        ("vehicles", "Van,4", "the header has no column name or capacity_kg"),
        ("retailers", "Kiosk,1,1\nname,x,y\nShop,2,2", "row 1: is above the header"),
        ("depot", "name,x,y\nA,0,0\nB,1,1", "exactly one depot"),
        ("settings", SETTINGS + "fuel_price,1,5", "row 4: has a cell after its value"),
        ("settings", SETTINGS + "fuel_prise,1", 'Did you mean "fuel_price"'),
        ("settings", SETTINGS + "periods,3", "periods is repeated"),
        ("distance", "from,to,km", 'Did you mean "distances"'),
        ("distances", ",Depot,Farm,Shop\nDepot,0,1,2", 'missing between "Farm" and "Shop"'),
        ("distances", "mins,Depot,Farm,Shop\nDepot,0,1,2\nFarm,1,0,1", 'the unit "mins"'),
        ("suppliers", "name,x,y\n" + "A,1,1\n" * 61, "limit of 60 suppliers"),
    ],
)
def test_a_fault_is_placed(read, table, text, message):
    with pytest.raises(InputError, match=message):
        read(**{table: text})


def test_faults_of_reading_and_of_meaning_come_together(read):
    with pytest.raises(InputError) as error:
        read(demand="retailer,product,1,2\nShp,Eggs,many,-1", vehicles="name,capacity_kg\nVan,0")
    assert len(str(error.value).splitlines()) == 4


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "demand.csv").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match="limit of 50 MB"):
        load_scenario(tmp_path)


def test_frames_may_have_an_index_and_plain_settings():
    frames = scenario_to_frames(case("worked"))
    frames["settings"] = {"name": "worked", "periods": 2, "speed_kmh": 50, "fuel_price": 2}
    frames["demand"] = frames["demand"].set_index(["retailer", "product"])
    assert load_scenario(frames) == case("worked")
    sites = ["Depot", "Dairy", "Mill", "North", "East"]
    km = [[0 if a == b else 10 * a + b for b in range(5)] for a in range(5)]
    frames["distances"] = pd.DataFrame(km, index=sites, columns=sites)
    assert Roads(load_scenario(frames)).leg("Mill", "Dairy").km == 21
