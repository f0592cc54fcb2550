"""The warnings and the season that a browser's choices come to."""

from dataclasses import replace
from unittest.mock import Mock

from cohaul.dashboard.scenario_files import read_with_warnings
from cohaul.dashboard.session import Session
from cohaul.scenarios import save_scenario
from cohaul.scenarios.editing import edited
from support import case

SUSPECT = edited(case("worked"), {"retailers.North.closes": 23.3})


def test_a_files_warnings_stay_and_an_input_warning_follows_the_controls(tmp_path):
    save_scenario(SUSPECT, tmp_path / "tables")
    (tmp_path / "tables" / "holidays.csv").write_text("where,when\nRome,May\n")
    scenario, warnings = read_with_warnings(tmp_path / "tables")
    session = Session(Mock(), scenario, None, warnings)
    on_the_file, warning = session.case.basis.warnings
    assert "holidays.csv" in on_the_file and "23.3 is read as hours" in warning
    session.change("retailers.North.closes", 23)
    assert session.case.basis.warnings == (on_the_file,)
    session.reset()
    assert session.case.basis.warnings == (on_the_file, warning)


def test_a_scenario_from_python_has_its_input_warnings_too():
    (warning,) = Session(Mock(), SUSPECT, None).case.basis.warnings
    assert "23.3 is read as hours" in warning


def test_a_chosen_season_outlasts_other_changes_until_reset():
    session = Session(Mock(), cooperative := case("cooperative"), "cooperative")
    typical = session.case
    session.choose(replace(session.choices, season=1, volumes={"Nidd Bakery": 2}))
    session.change("fuel_price", 2)
    assert str(session.case.basis.season) == "2026-01-05 to 2026-01-11"
    assert typical.basis.typical and not session.case.basis.typical
    demand = {(row.retailer, row.product): row.mean_kg for row in session.case.scenario.demand}
    assert demand["Leeds shop", "Bread"][0] == 2 * 160  # the history's first order
    assert len(session.case.whole.orders) == len(cooperative.orders)
    session.reset()
    assert session.case == typical
