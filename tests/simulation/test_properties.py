"""Seeded random markets, with every kind of term and event.

They are tables of costs, unless a lie about holding, a change in demand or replanning needs routes.
"""

import random
import re
from functools import cache
from itertools import combinations

import pytest
from scipy.optimize import linprog

from cohaul import AllianceModel, Drift, Search
from cohaul.coalitions.routing.planner import Planner
from cohaul.coordinator.bargaining import DEADLINE
from cohaul.results.simulation import SimulationResult
from cohaul.simulation.partitions import partition_map
from cohaul.simulation.records import ending
from support import one_road, road_cost, road_table

TINY = Search(effort="quick", share=0.01)
PLANNER = Planner()  # the markets share a few geographies, so that each search is run once
NAMES = "ABCD"
LOADS = [((200, 200, 50, 300), "CD"), ((500, 450, 400, 80), "D"), ((280, 40, 130, 90), "B")]
MARKETS = range(150)
ROUNDING = 1e-6


def random_market(seed):
    rng = random.Random(seed)
    kg, far = rng.choice(LOADS)
    strategies = ["truthful", "truthful", "learner", "learner", "conceder", "hardliner"]
    suppliers = {
        name: {
            "min_saving": rng.choice([0, 0, 0, 0.2, 0.5]),
            "strategy": rng.choice(strategies),
            "declares": rng.choice([1, 3]) if name == "A" and far == "B" else 1,
            "entry_cost": rng.choice([0, 0, 40]),
            "exit_cost": rng.choice([0, 0, 60]),
            "payback_seasons": rng.choice([2, 4]),
            "patience": rng.choice([0, 0, 1]),
        }
        for name in NAMES
    }
    alliance = {
        "rule": rng.choice(["weight", "weight", "equal", "shapley", "proportional"]),
        "side_payments": rng.random() < 0.5,
        "admission": rng.choice(["open", "open", "majority", "unanimous"]),
        "breakaways": rng.random() < 0.7,
        "replanning": rng.random() < 0.1,
        "notice_seasons": rng.choice([0, 0, 1, 2]),
        "fee": rng.choice([0, 10]),
    }
    events = [
        {"season": 2, "kind": rng.choice(["arrives", "arrives", "departs"]), "supplier": "D"},
        {"season": 3, "kind": "demand", "supplier": "A", "factor": 1.9},
    ]
    rows = {name: (load, suppliers[name]) for name, load in zip(NAMES, kg, strict=True)}
    if far != "B" and not alliance["replanning"]:
        del alliance["replanning"]
        for terms in suppliers.values():
            del terms["declares"]
        return road_table(rows, far=far, alliance=alliance, events=events[:1])
    periods = 2 if far == "B" else 1
    return one_road(rows, far=far, periods=periods, alliance=alliance, events=events)


def played(scenario, seasons, **options):
    model = AllianceModel(scenario, search=TINY, planner=PLANNER, **options)
    for _ in range(seasons):
        model.step()
    return model


@cache
def market(seed):
    turnover = Drift(arrival_rate=0.5, departure_rate=0.15) if seed % 4 == 0 else None
    return played(random_market(seed), 8, drift=turnover, rng=seed)


def accounts(seeds=MARKETS):
    """Each season of each supplier, with its terms and the alliance that it began in."""
    for model in map(market, seeds):
        before = {}
        for season in model.history:
            for terms in season.scenario.suppliers:
                if account := season.accounts.get(terms.name):
                    had = tuple(n for n in before.get(terms.name, ()) if n in season.accounts)
                    yield season, terms, account, had if had[1:] else ()
            before = {name: account.alliance for name, account in season.accounts.items()}


def running_cost(account):
    return account.pays - account.entry_cost - account.exit_cost


def figure(text):
    """A figure as the story rounds it."""
    decimals = len(text.partition(".")[2])
    return pytest.approx(float(text.replace(",", "")), abs=0.51 * 10**-decimals)


NUMBER = r"(-?[\d,]*\d(?:\.\d+)?)"


def test_the_markets_have_every_kind_of_move():
    kinds = {move.kind for seed in MARKETS for s in market(seed).history for move in s.moves}
    assert kinds >= {
        *("forms", "joins", "leaves", "withdraws", "left_alone", "breakaway", "merge", "stays"),
        *("waits", "gives_notice", "outbid", "replanned", "refused", "side_payments"),
    }


def test_money_is_conserved_and_bargaining_ends():
    for season in (season for seed in MARKETS for season in market(seed).history):
        books = season.accounts
        extras = sum(a.fee + a.entry_cost + a.exit_cost for a in books.values())
        spent = sum(solution.total_cost for solution in season.driven)
        if table := getattr(season.scenario, "coalitions", None):
            spent = sum(table[g] for g in {a.alliance or (name,) for name, a in books.items()})
        assert sum(a.pays for a in books.values()) == pytest.approx(spent + extras)
        for group in season.alliances:
            assert sum(books[name].rebate for name in group) == pytest.approx(0, abs=1e-8)
            assert all(books[name].alliance == group for name in group)
        assert all(len(offered.haggles) <= DEADLINE for offered in season.rounds)


def test_the_story_the_rounds_and_the_accounts_agree():
    for season, terms, account, had in accounts():
        name = terms.name
        told = {move.kind: move.reason for move in season.moves if name in move.suppliers}
        if account.alliance:
            last = [r for r in season.rounds if r.members == account.alliance][-1]
            assert not last.declined
            assert last.costs[name] == pytest.approx(running_cost(account))
        entered = told.keys() & {"joins", "forms", "breakaway", "merge"}
        assert bool(entered) or had or not account.alliance
        assert not entered or account.alliance
        if "joins" in told:
            assert running_cost(account) == figure(re.search(f"asked {NUMBER}", told["joins"])[1])
        for kind in told.keys() & {"breakaway", "merge", "forms"}:
            if paid := re.search(f"{name} pays {NUMBER}", told[kind]):
                assert running_cost(account) == figure(paid[1])
        if had and not account.alliance:
            assert len(told.keys() & {"leaves", "left_alone"}) == 1
            assert account.exit_cost == terms.exit_cost * ("leaves" in told)
        if "admitted" in told and not account.alliance:
            assert len(told.keys() & {"withdraws", "left_out"}) == 1
        assert " -" not in told.get("outbid", "")
        if account.alliance == had:
            assert not told.keys() & {"leaves", "joins", "left_alone"}
        sides = re.search(f"{name} (gets|pays) {NUMBER}", told.get("side_payments", ""))
        assert abs(account.rebate) == (figure(sides[2]) if sides else 0)
        assert not sides or (account.rebate > 0) == (sides[1] == "gets")
        moving = re.search(f"{name} pays ([^.]*)", told.get("moving_costs", ""))
        charged = sum(map(float, re.findall(r"\d+", moving[1]))) if moving else 0
        assert charged == account.entry_cost + account.exit_cost


def test_the_tables_are_the_accounts():
    for model in map(market, MARKETS[:20]):
        tables = SimulationResult([model]).tables
        rows = tables["suppliers"].set_index(["season", "supplier"])
        parts = rows.eval("holding + transport - rebate + fee + entry_cost + exit_cost")
        paid = [a.pays for season in model.history for a in season.accounts.values()]
        assert list(parts) == pytest.approx(paid) == list(rows["pays"])
        saved = (rows["alone"] - rows["pays"]).groupby("season").sum()
        table = tables["seasons"].set_index("season")["money_saved"]
        assert list(table[saved.index]) == pytest.approx(list(saved))


def test_whoever_ends_with_the_same_partners_pays_nothing_for_moving():
    for _, terms, account, had in accounts():
        if set(had) <= set(account.alliance) and (had or not account.alliance):
            assert (account.entry_cost, account.exit_cost) == (0, 0)
        elif not had:
            assert (account.entry_cost, account.exit_cost) == (terms.entry_cost, 0)


def test_every_mover_gains_by_its_own_books():
    for season, terms, account, had in accounts():
        name, spread = terms.name, terms.payback_seasons
        kinds = {move.kind for move in season.moves if name in move.suppliers}
        alone = account.alone * (1 - terms.min_saving)
        now = running_cost(account) + (account.entry_cost + account.exit_cost) / spread
        offers = [r for r in season.rounds if name in r.members and r.members != account.alliance]
        if account.alliance and not had:
            assert now <= alone + ROUNDING
        elif kinds & {"breakaway", "merge"} and offers and not offers[-1].declined:
            assert now < min(offers[-1].costs[name], alone + terms.exit_cost / spread)
        elif "leaves" in kinds and not account.alliance and terms.strategy != "hardliner":
            declined = [r for r in season.rounds if name in r.declined][-1]
            assert declined.costs[name] > alone + terms.exit_cost / spread


def test_nobody_stays_at_a_loss_beyond_its_exit_cost_its_patience_and_its_notice():
    for seed in MARKETS:
        losing = dict.fromkeys(NAMES, 0)
        for season, terms, account, had in accounts([seed]):
            most = account.alone * (1 - terms.min_saving) + terms.exit_cost / terms.payback_seasons
            loses = account.alliance and running_cost(account) > most + ROUNDING
            losing[terms.name] = losing[terms.name] * bool(had) + 1 if loses else 0
            assert losing[terms.name] <= terms.patience + season.scenario.alliance.notice_seasons


def test_a_settled_run_rests_at_a_resting_point_of_the_map():
    settled = [m for m in map(market, MARKETS) if ending(m.history).kind == "settled"]
    assert len(settled) > 50
    for model in settled:
        groups = {a.alliance or (name,) for name, a in model.history[-1].accounts.items()}
        assert groups in map(set, partition_map(model).resting_points)


def test_an_ending_holds_when_the_run_goes_on():
    for seed in (seed for seed in MARKETS[:60] if seed % 4):
        end, later = ending(market(seed).history), played(random_market(seed), 14).history[8:]
        if end.kind != "moving":
            assert [season.alliances for season in later] == [*end.through * 6][:6]


def bargainers(seed, **alliance):
    rng = random.Random(seed)
    kg, far = LOADS[seed % len(LOADS)]
    terms = {"rule": rng.choice(["weight", "equal", "shapley"]), "fee": rng.choice([0, 10, 35])}
    terms |= {"admission": rng.choice(["open", "majority", "unanimous"]), "side_payments": True}
    terms |= {"members": rng.sample(NAMES, rng.randint(0, 4))} | alliance
    return dict(zip(NAMES, kg, strict=True)), far, terms


@pytest.mark.parametrize("seed", range(9))
def test_the_truthful_make_a_deal_whenever_the_saving_covers_all_thresholds(seed):
    kg, far, terms = bargainers(seed, members=None)
    keeps = {name: random.Random(f"{seed}{name}").choice([1, 0.8, 0.5, 0.3]) for name in kg}
    rows = {name: (kg[name], {"min_saving": 1 - keeps[name]}) for name in kg}
    (season,) = played(road_table(rows, far=far, alliance=terms), 1).history
    assert season.rounds
    for offered in season.rounds:
        limits = sum(season.accounts[name].alone * keeps[name] for name in offered.members)
        assert (not offered.declined) == (sum(offered.costs.values()) <= limits + ROUNDING)


@pytest.mark.parametrize("seed", range(30))
def test_with_money_and_free_moves_a_run_settles_just_where_no_group_could_gain(seed):
    kg, far, terms = bargainers(seed, breakaways=True)
    model = played(road_table(kg, far=far, alliance=terms), 10)
    groups = [group for size in range(1, 5) for group in combinations(NAMES, size)]
    cost = {g: road_cost(kg, far, g) + terms["fee"] * len(g) * (len(g) > 1) for g in groups}
    # Stable shares exist if as much can be charged, within every group's cost, as a split costs.
    holds = [[name in group for name in NAMES] for group in groups]
    most = -linprog([-1] * 4, holds, list(cost.values()), bounds=(None, None)).fun
    columns = list(zip(*holds, strict=True))
    split = linprog(list(cost.values()), A_eq=columns, b_eq=[1] * 4, integrality=1).fun
    assert ending(model.history).kind == ("settled" if most > split - ROUNDING else "cycling")
    if most > split - ROUNDING:
        pays = {name: account.pays for name, account in model.history[-1].accounts.items()}
        assert all(sum(map(pays.get, group)) <= cost[group] + ROUNDING for group in groups)
