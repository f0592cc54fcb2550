import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

import cohaul
from cohaul.studies import STUDIES
from support import CASES, QUICKLY, one_road

PAIR = one_road({"A": (100, {"declares": 2}), "B": 300})


def imported(folder):
    (folder / "orders.csv").write_text(
        "date,supplier,retailer,product,kg\n2026-01-05,Farm,Shop,Eggs,5\n", "utf-8"
    )
    return cohaul.import_orders(folder / "orders.csv", folder / "case.xlsx")


MAKERS = {
    "run": lambda _: cohaul.run(PAIR, **QUICKLY),
    "simulate": lambda _: cohaul.simulate(PAIR, seasons=2, breakaways=True, **QUICKLY),
    "stability": lambda _: cohaul.stability(PAIR, **QUICKLY),
    "solve": lambda _: cohaul.solve(PAIR, **QUICKLY),
    "check": lambda _: cohaul.check(CASES / "week-5.toml", CASES / "week-5.plan.json"),
    "game": lambda _: cohaul.game({"A": 3, "B": 4, "A+B": 5}),
    "study": lambda _: cohaul.study(
        "sweep", PAIR, field="fuel_price", values=1, replications=1, **QUICKLY
    ),
    "import": imported,
}


def content(result):
    return (
        result.summary(),
        json.dumps(result.to_data()),
        {name: table.to_csv() for name, table in result.tables.items()},
        {name: json.loads(c.to_json()) for name, c in getattr(result, "charts", {}).items()},
    )


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_is_pickled_whole_before_and_after_it_is_read(name, tmp_path):
    result = MAKERS[name](tmp_path)
    unread = pickle.loads(pickle.dumps(result))
    assert content(unread) == content(result) == content(pickle.loads(pickle.dumps(result)))


def test_every_study_can_be_pickled():
    assert list(pickle.loads(pickle.dumps(STUDIES))) == list(STUDIES)


def test_a_result_comes_back_from_a_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = pool.submit(cohaul.run, PAIR, **QUICKLY).result()
    assert result.summary() == cohaul.run(PAIR, **QUICKLY).summary()
