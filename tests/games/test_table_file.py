import math

import openpyxl
import pytest

import cohaul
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
        ("C,1\nA+B,1\nA+C,1\nA+B+C,1", r"game.csv: Coalition B\+C is missing"),
        ("A+B,", "row 4, column cost: is empty"),
        ("A+B,nan", '"nan" is out of range. Give a number, or infeasible'),
        ("A+B,-inf", '"-inf" is out of range. Give a number, or infeasible'),
        ("AB,3", "every coalition is read as one player"),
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
    assert read('coalition,cost\n{A},1\n{Total},1\n"{A,Total}",2').players == ("A", "Total")


def gloves(form):
    """Players 1 and 2 each have a left glove, and player 3 has the only right one."""
    profits = {"1": 0, "2": 0, "3": 0, "12": 0, "13": 1, "23": 1, "123": 1}
    return "coalition,profit\n" + "".join(f'"{form(list(c))}",{v}\n' for c, v in profits.items())


@pytest.mark.parametrize(
    "form",
    [
        lambda names: "{" + ",".join(names) + "}",
        lambda names: "v({" + "; ".join(names) + "})",
        lambda names: "{" + "+".join(names) + "}",
        ", ".join,
        list,
        tuple,
    ],
)
def test_coalitions_written_as_sets(read, form):
    rules = cohaul.game(read(gloves(form) + "{},0\n")).to_data()["rules"]
    assert rules["shapley"]["shares"] == pytest.approx({"1": 1 / 6, "2": 1 / 6, "3": 2 / 3})


def test_beside_a_plus_commas_and_brackets_are_part_of_a_name(read):
    game = read('coalition,cost\n"Ash, Inc",1\n(B),1\n"Ash, Inc+(B)",2')
    assert game.players == ("(B)", "Ash, Inc")


@pytest.mark.parametrize(
    ("kind", "word"), [("cost", "inf"), ("cost", "Infinity"), ("cost", "∞"), ("profit", "-inf")]
)
def test_an_infinite_cost_means_no_feasible_plan(read, kind, word):
    game = read(f"coalition,{kind}\nA,60\nB,50\nC,40\nA+B,70\nA+C,{word}\nB+C,80\nA+B+C,105")
    assert game.cost(["A", "C"]) == math.inf


def test_a_profit_of_nothing_has_no_sign(read):
    assert "earn 1, against 0 apart" in str(cohaul.game(read(gloves("+".join))))
    assert "-0" not in str(cohaul.game(read("coalition,profit\nA,1\nB,-1\nA+B,-2")))


@pytest.mark.parametrize(
    ("heading", "figure", "warning"),
    [
        ("cost (saving)", "$4", "put savings under the heading profit"),
        ("Cost (per member)", "$4", "read as the whole coalition's cost"),
        ("cost", "€4", "has figures in $ and €"),
        ("profit (savings)", "$4", None),
        ("cost ($ per year)", "$4", None),
    ],
)
def test_figures_that_may_mean_something_else(read, caplog, heading, figure, warning):
    read(f"coalition,{heading}\nA,$4\nB,{figure}\nA+B,$5")
    assert warning in caplog.text if warning else not caplog.records
