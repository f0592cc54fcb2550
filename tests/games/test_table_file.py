import math

import openpyxl
import pytest

from cohaul.games.table_file import read_game
from cohaul.scenarios import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "game.csv").write_bytes(text.encode(encoding))
        return read_game(tmp_path / "game.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_as_a_spreadsheet_saves_it(read, encoding):
    text = "Costs\r\n\r\nCost (k€);Coalition\r\n1.200,5;NA + 007\r\n1.000;007\r\n-3; NA \r\n"
    game = read(text, encoding)
    assert (game.players, list(game.costs)) == (("007", "NA"), [1000, -3, 1200.5])


def test_profits_and_a_coalition_with_no_plan(read):
    game = read("coalition,profit\nA,1\nB,2\nC,0\nA+B,infeasible\nA+C,1\nB+C,2\nA+B+C,5")
    assert (game.kind, game.total, game.cost(["A", "B"])) == ("profit", -5, math.inf)


def test_a_workbook_with_numbered_players_and_notes(tmp_path, caplog):
    book = openpyxl.Workbook()
    book.active.append(["Some notes"])
    sheet = book.create_sheet("Game")
    for row in (["coalition", "cost"], [1, 4], [2, "5"], ["1+2", 7]):
        sheet.append(row)
    book.save(tmp_path / "game.xlsx")
    game = read_game(tmp_path / "game.xlsx")
    assert (game.players, list(game.costs), len(caplog.records)) == (("1", "2"), [4, 5, 7], 1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A+B,3\nB + A,4", 'row 5: coalition "B \\+ A" is repeated from row 4'),
        ("", r"game.csv: Coalition A\+B is missing"),
        ("A+B,", "row 4, column cost: is empty"),
        ("A+B,nan", "not a finite number"),
        ('A+B,"1,234"', "ambiguous"),
        ("A+A,1", "names a player twice"),
        ("A+,1", "is empty"),
    ],
)
def test_a_fault_is_placed(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"coalition,cost\nA,1\nB,2\n{rows}")


@pytest.mark.parametrize(
    "text", ["", "A,1", "coalition,cost,profit\nA,1,1", "coalition,value\nA,1"]
)
def test_the_header_must_say_cost_or_profit(read, text):
    with pytest.raises(InputError, match="one of cost and profit"):
        read(text)


def test_the_table_that_stability_writes(read, caplog):
    game = read(
        "coalition,size,cost,spread,weight_excess,equal_profit_excess\n"
        "A,1,4,0,-1,-1\nB,1,5,0,-1,-1\nC,1,6,0,-1,-1\nA+B,2,inf,0,,\nA+B+C,3,12,0,0,0"
    )
    assert list(game.costs) == [4, 5, 6, math.inf, 12]
    assert [record.message.partition(": ")[2] for record in caplog.records] == [
        "has 5 of 7 coalitions. Only those are judged."
    ]


def test_a_player_may_be_called_total(read):
    assert read("coalition,cost\nA,1\nTotal,1\nA + Total,2").players == ("A", "Total")
    assert read("coalition,cost\nA,1\nB,2\nA+B,2\nTotal,5").players == ("A", "B")
