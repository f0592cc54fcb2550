"""Seeded random markets, with every kind of term and event."""

import random

import pytest

from cohaul import AllianceModel, Search
from cohaul.coordinator.bargaining import DEADLINE
from cohaul.simulation.partitions import PartitionMap, improving_moves
from support import one_road

TINY = Search(effort="quick", share=0.03)


def random_market(seed, plain=False):
    rng, names = random.Random(seed), "ABCD"

    def terms():
        its = {"min_saving": rng.choice([0, 0.2, 0.5, 0.7])}
        return (
            its
            if plain
            else its
            | {
                "strategy": rng.choice(["truthful", "conceder", "hardliner"]),
                "declares": rng.choice([1, 1, 0.2, 3]),
                "entry_cost": rng.choice([0, 40]),
                "exit_cost": rng.choice([0, 0, 60]),
                "patience": rng.choice([0, 0, 1]),
            }
        )

    alliance = {
        "rule": rng.choice(["weight", "equal", "shapley", "proportional"]),
        "side_payments": plain or rng.random() < 0.5,
        "admission": rng.choice(["open", "majority", "unanimous"]),
        "breakaways": rng.random() < 0.5,
        "fee": rng.choice([0, 10]),
    }
    events = [
        {"season": 2, "kind": rng.choice(["arrives", "departs"]), "supplier": "D"},
        {"season": 3, "kind": "demand", "supplier": "A", "factor": rng.choice([0.2, 3])},
    ]
    suppliers = {name: (rng.randint(20, 300), terms()) for name in names}
    return one_road(
        suppliers, far=rng.sample(names, 2), periods=2, alliance=alliance, events=events
    )


@pytest.mark.parametrize("seed", range(16))
def test_money_is_conserved_nobody_stays_at_a_loss_and_bargaining_ends(seed):
    model = AllianceModel(random_market(seed), search=TINY)
    for _ in range(4):
        model.step()
    for season in model.history:
        accounts = season.accounts
        extras = sum(a.fee + a.entry_cost + a.exit_cost for a in accounts.values())
        spent = sum(solution.total_cost for solution in season.driven)
        assert sum(a.pays for a in accounts.values()) == pytest.approx(spent + extras)
        for group in season.alliances:
            assert sum(accounts[name].rebate for name in group) == pytest.approx(0, abs=1e-9)
        for terms in season.scenario.suppliers:
            account = accounts.get(terms.name)
            if account and account.alliance and not terms.patience and not terms.exit_cost:
                limit = account.alone * (1 - terms.min_saving)
                assert account.pays - account.entry_cost <= limit + 1e-6
        assert all(len(offered.haggles) <= DEADLINE for offered in season.rounds)


@pytest.mark.parametrize("seed", range(16))
def test_the_truthful_make_a_deal_whenever_the_saving_covers_all_thresholds(seed):
    model = AllianceModel(random_market(seed, plain=True), search=TINY)
    model.step()
    (season,) = model.history
    keeps = {supplier.name: 1 - supplier.min_saving for supplier in season.scenario.suppliers}
    assert season.rounds
    for offered in season.rounds:
        limits = sum(season.accounts[name].alone * keeps[name] for name in offered.members)
        assert (not offered.declined) == (sum(offered.costs.values()) <= limits + 1e-6)


def test_three_who_each_prefer_the_next_go_round_for_ever():
    pays = {(name,): {name: 10} for name in "ABC"}
    pays |= {
        ("A", "B"): {"A": 5, "B": 7},
        ("B", "C"): {"B": 5, "C": 7},
        ("A", "C"): {"C": 5, "A": 6},
    }
    moves = PartitionMap(improving_moves(pays, dict.fromkeys("ABC", 10)))
    ab, bc, ac = (("A", "B"), ("C",)), (("A",), ("B", "C")), (("A", "C"), ("B",))
    assert (moves.resting_points, moves.cycles, moves.cheapest) == ([], [[ac, ab, bc]], ac)
