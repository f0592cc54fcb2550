import math
from collections import Counter

import pytest

from cohaul.scenarios import InputError, generate
from cohaul.scenarios.history import seasons_of
from cohaul.scenarios.roads import Roads
from cohaul.solver.stock import demand_rows


def volumes(scenario):
    return [
        sum(sum(d.mean_kg) for d in scenario.demand if d.product == p) for p in ("P1", "P2", "P3")
    ]


def test_skew_divides_a_fixed_total():
    # 8 retailers take 1,500 kg for 7 periods: 84,000 kg, in parts of 4, 2 and 1.
    assert volumes(generate(skew=4)) == pytest.approx([48_000, 24_000, 12_000], rel=1e-3)
    assert volumes(generate(skew=1, shared=0)) == pytest.approx([28_000] * 3, rel=1e-3)


def test_remoteness_moves_only_the_smallest_supplier():
    near, far = generate(remoteness=10), generate(remoteness=100)
    assert Roads(far).leg("Depot", "S3").km == pytest.approx(100, abs=0.1)
    assert far.model_copy(update={"suppliers": (*far.suppliers[:2], near.suppliers[2])}) == near


def test_sharing_more_only_adds_pairs():
    before = set()
    for shared, count in ((0, 0), (0.3, 6), (1, 20)):
        pairs = {(d.retailer, d.product) for d in generate(4, 20, shared=shared).demand}
        assert sum(n > 1 for n in Counter(retailer for retailer, _ in pairs).values()) == count
        assert before < pairs
        before = pairs


@pytest.mark.parametrize("sizes", [(1, 1, 1), (50, 1, 60), (50, 60, 60), (50, 2000, 1)])
def test_direct_daily_deliveries_are_feasible_at_the_extremes(sizes):
    scenario = generate(*sizes, skew=1000, remoteness=120, shared=1)
    roads = Roads(scenario)
    for row in demand_rows(scenario):
        legs = (
            roads.leg("Depot", row.product.supplier),
            roads.leg(row.product.supplier, row.retailer),
        )
        assert sum(leg.hours for leg in legs) <= row.product.hard_hours
        assert all(least <= most for least, most in zip(row.least_kg, row.most_kg, strict=True))


def test_the_seed_decides():
    assert generate(seed=1) == generate(seed=1)
    assert generate(seed=1).retailers != generate(seed=2).retailers


@pytest.mark.parametrize("parameter", [{"suppliers": 61}, {"skew": math.nan}, {"periods": 1.5}])
def test_a_parameter_out_of_range_is_refused(parameter):
    with pytest.raises(InputError, match="out of range"):
        generate(**parameter)


@pytest.mark.parametrize("seed", range(6))
def test_a_history_is_sparse_and_has_many_products_and_own_vans(seed):
    scenario = generate(5, 30, seed=seed, operations=seed % 2 == 1, history=3)
    assert scenario == generate(5, 30, seed=seed, operations=seed % 2 == 1, history=3)
    assert len(seasons_of(scenario)) == 3
    assert len(scenario.products) >= 4 * 5 and scenario.owners
    kg = [amount for row in scenario.demand for amount in row.mean_kg]
    assert sum(map(bool, kg)) < len(kg) / 5
    assert all(shop.closes for shop in scenario.retailers) == (seed % 2 == 1)
