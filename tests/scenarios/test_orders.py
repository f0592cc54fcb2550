"""Order histories, and the seasons that they are cut into."""

import datetime as dt

import pytest

import cohaul
from cohaul.scenarios import InputError, load_scenario, save_scenario, scenario_to_frames
from cohaul.scenarios.editing import edited, scaled_demand
from cohaul.scenarios.history import in_season, season_span, seasons_of
from support import QUICKLY, case, line, words

# A Wednesday and that Sunday, the next week's Monday twice, a week with none, and a Tuesday.
ORDERS = [
    ("2026-01-07", 10),
    ("2026-01-11", 5),
    ("2026-01-12", 30),
    ("2026-01-12", 20),
    ("2026-01-27", 160),
]


def history(orders=ORDERS, **changes):
    rows = [{"date": day, "retailer": "Shop", "product": "Eggs", "kg": kg} for day, kg in orders]
    given = {"periods": None, "demand": None, "products": [{"name": "Eggs", "supplier": "Farm"}]}
    return line(**given | {"orders": rows} | changes)


def weeks(scenario):
    return [[row.mean_kg for row in in_season(scenario, s).demand] for s in seasons_of(scenario)]


def test_orders_are_cut_into_weeks_from_the_monday_before_the_first():
    scenario = history()
    assert str(seasons_of(scenario)[0]) == "2026-01-05 to 2026-01-11"
    assert weeks(scenario) == [
        [(0, 0, 10, 0, 0, 0, 5)],
        [(50, 0, 0, 0, 0, 0, 0)],
        [],
        [(0, 160, 0, 0, 0, 0, 0)],
    ]
    (eggs,) = scenario.products
    assert (scenario.first_day, eggs.holding_cost, eggs.shelf_periods) == ("Mon", 0, 1)


def test_seasons_of_another_length_keep_their_weekdays():
    scenario = history(ORDERS[:3], periods=5)
    second = in_season(scenario, season_span(scenario, 2))
    assert (second.first_day, second.demand[0].mean_kg) == ("Sat", (0, 5, 30, 0, 0))
    assert str(season_span(history(first_day="Sun"), 1)) == "2026-01-04 to 2026-01-10"


def test_the_typical_season_is_nearest_to_the_mean():
    """The mean of 15, 50, 0 and 160 kg is 56."""
    assert season_span(history()).number == 2


def test_orders_are_known_so_there_is_no_safety_stock(caplog):
    scenario = edited(history(), {"products.Eggs.cv": 0.3})
    result = cohaul.solve(scenario, season=2, **QUICKLY)
    assert result.plan.deliveries(7)["Shop", "Eggs"][0] == pytest.approx(50)
    assert "taken to be 0" in result.to_data()["warnings"][0]
    assert caplog.text.count("taken to be 0") == 1


def test_the_cooperatives_second_season_is_its_second_week():
    cooperative, week = load_scenario("cooperative"), case("coop-week")
    second = in_season(cooperative, season_span(cooperative, 2))
    assert second.model_dump(exclude={"name"}) == week.model_dump(exclude={"name"})


@pytest.mark.parametrize("form", ["a.toml", "a.xlsx", "folder", "frames"])
def test_every_form_reads_back_the_same(form, tmp_path):
    source = scenario_to_frames(history()) if form == "frames" else tmp_path / form
    if form != "frames":
        save_scenario(history(), source)
    assert load_scenario(source) == history()


def folder_with(tmp_path, *dates):
    save_scenario(history(), tmp_path)
    (tmp_path / "demand.csv").unlink()
    (tmp_path / "products.csv").write_text("name,supplier\nEggs,Farm\n")
    lines = (f'"{day}",Shop,Eggs,1' for day in dates)
    (tmp_path / "orders.csv").write_text("\n".join(["Date,Retailer,Product,Kg", *lines]))
    return tmp_path


@pytest.mark.parametrize(
    "dates",
    [
        ("05/01/2026", "13/01/2026"),
        ("1/5/26 9:30 AM", "1/13/26 4:00 PM"),
        ("2026-01-05T23:59:00", "13 Jan 2026"),
        ("20260105", "46035"),
    ],
)
def test_dates_as_people_write_them(tmp_path, dates):
    orders = load_scenario(folder_with(tmp_path, *dates)).orders
    assert [order.date for order in orders] == [dt.date(2026, 1, 5), dt.date(2026, 1, 13)]


@pytest.mark.parametrize(
    ("dates", "fault"),
    [
        (("05/01/2026", "06/01/2026"), "ambiguous in its day-month order"),
        (("13/01/2026", "01/14/2026"), "another day-month order"),
        (("2026-01-05", "Tue"), 'row 3, column Date: "Tue" is not a date'),
        (("2026-01-05", ""), "row 3, column Date: is required"),
        (("2026-01-05", "2062-01-06"), "2062-01-06, which is over the limit of 104 seasons"),
    ],
)
def test_dates_that_cannot_be_told_are_refused(tmp_path, dates, fault):
    with pytest.raises(InputError, match=fault):
        load_scenario(folder_with(tmp_path, *dates))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"demand": [{"retailer": "Shop", "product": "Eggs", "mean_kg": 1}]}, "both have rows"),
        ({"orders": [("2026-01-05", -4)]}, "If it is a return"),
        ({"orders": [("5 January", 4)]}, "is not a date"),
    ],
)
def test_faults_are_named(changes, fault):
    with pytest.raises(InputError, match=fault):
        history(**changes)


def test_scaling_demand_scales_every_season():
    assert weeks(scaled_demand(history(), {"Farm": 2}))[3] == [(0, 320, 0, 0, 0, 0, 0)]


def test_commands_take_the_typical_season_or_the_one_named_and_say_which(tmp_path):
    """A trip costs 60, and takes up to 100 kg."""
    typical = cohaul.run(history(), **QUICKLY)
    assert "season 2 of 4, 2026-01-12 to 2026-01-18. It is the typical one." in words(typical)
    last = cohaul.solve(history(), season=4, out=tmp_path, **QUICKLY)
    assert (last.total_cost, last.to_data()["season"]) == (pytest.approx(120), 4)
    assert cohaul.check(history(), tmp_path / "plan.json").broken == ()
    assert cohaul.check(history(), tmp_path / "plan.json", season=1).broken
    with pytest.raises(InputError, match="Give one from 1 to 4"):
        cohaul.run(history(), season=5)
    with pytest.raises(InputError, match="has no orders"):
        cohaul.run(line(), season=1)


def test_simulate_plays_the_seasons_in_order_and_starts_over():
    def costs(**options):
        seasons = cohaul.simulate(history(), **options, **QUICKLY).history
        return [season.accounts["Farm"].alone for season in seasons]

    assert costs() == pytest.approx([120, 60, 0, 120])
    assert costs(seasons=6) == pytest.approx([120, 60, 0, 120, 120, 60])
