import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cohaul import InputError
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import open_planner
from cohaul.scenarios.editing import edited
from cohaul.solver import Search
from support import case

ALL = [("Dairy",), ("Mill",), ("Dairy", "Mill")]


def surveyed(folder, **changes):
    """How many searches it took, and the costs."""
    with open_planner(1, folder=folder) as planner:
        book = RoutedCosts(edited(case("worked"), changes), Search(effort="quick"), planner)
        book.warm_start(ALL, share=0.5)
        return planner.searches, [book.cost(coalition) for coalition in ALL]


def alter(folder, script):
    with closing(sqlite3.connect(folder / "book.sqlite")) as book:
        book.executescript(script)


def test_a_book_of_format_1_opens_whole(tmp_path):
    alter(tmp_path, (Path(__file__).parent / "book-format-1.sql").read_text("utf-8"))
    searches, costs = surveyed(tmp_path)
    assert searches == 0
    # The Mill alone: 1,200 kg held as 600 for a period, on one route of 72.1 + 40 + 100 km.
    km = 5200**0.5 + 140
    assert costs[1] == pytest.approx(12 + 2 * km + 2 * (0.2 * km + 0.05 * 1.2 * 40))


def test_a_rerun_searches_only_for_what_an_edit_touched(tmp_path):
    searches, costs = surveyed(tmp_path)
    assert searches == 3
    labels = {"name": "other", "suppliers.Mill.min_saving": 0.1, "alliance.fee": 5}
    assert surveyed(tmp_path, **labels) == (0, costs)
    assert surveyed(tmp_path, **{"products.Flour.holding_cost": 0.03})[0] == 2


def test_a_damaged_plan_is_not_believed(tmp_path, caplog):
    _, costs = surveyed(tmp_path)
    alter(
        tmp_path,
        "UPDATE searches SET result = replace(result, '1200', '12') WHERE members = 'Mill'",
    )
    assert surveyed(tmp_path) == (1, costs)
    assert "damaged" in caplog.text


@pytest.mark.parametrize(
    ("script", "words"),
    [("PRAGMA user_version = 2", "newer"), ("PRAGMA application_id = 7", "not a coalition book")],
)
def test_another_format_is_refused_and_left_alone(tmp_path, script, words):
    surveyed(tmp_path)
    alter(tmp_path, script)
    before = (tmp_path / "book.sqlite").read_bytes()
    with pytest.raises(InputError, match=words):
        surveyed(tmp_path)
    assert (tmp_path / "book.sqlite").read_bytes() == before


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "book.sqlite").write_text("my notes " * 200)
    with pytest.raises(InputError, match=r"book\.sqlite.*cannot be used"):
        surveyed(tmp_path)
