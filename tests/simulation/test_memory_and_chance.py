from itertools import pairwise

import pytest

import cohaul
from cohaul import Drift
from cohaul.simulation.seasons import Chance, Seasons
from support import alliances, event, one_road, pays, road_table, simulate

THREE = road_table(dict.fromkeys("ABC", 100), alliance={"members": ["A", "B"]})


def test_the_revolving_door_turns_until_the_entrant_learns():
    pair, everyone = "Dairy+Mill", "Dairy+Mill+Orchard"
    truthful = simulate("revolving-door")
    assert (alliances(truthful), truthful.ending.kind) == ([pair, everyone, ""] * 2, "cycling")
    # The Orchard paid 60 + 400, 300 and 300, where staying out costs 300 a season.
    learning = simulate("revolving-door", strategies="learner")
    assert alliances(learning) == [pair, everyone, "", pair, pair, pair]
    assert learning.ending.kind == "settled"
    assert learning.story[-1].endswith("Its strategy is against it.")


def test_a_learner_repeats_a_move_that_paid():
    changes = {"suppliers.Orchard.entry_cost": 240, "suppliers.*.strategy": "learner"}
    assert simulate("revolving-door", changes=changes, seasons=9).ending.kind == "cycling"


def test_seasons_do_not_count_as_a_cycle_while_somebody_is_learning():
    assert simulate("revolving-door", strategies="learner", seasons=4).ending.kind == "moving"


def test_nor_while_a_move_is_still_to_be_judged():
    terms = {"members": ["A", "B"], "breakaways": True, "side_payments": True, "rule": "equal"}
    scenario = road_table({"A": 500, "B": 450, "C": 400}, alliance=terms)
    endings = [simulate(scenario, strategies="learner", seasons=n).ending.kind for n in (3, 14)]
    assert endings == ["moving", "settled"]


def test_a_claim_must_be_an_amount():
    vague = type("Vague", (cohaul.Strategy,), {"claim": lambda self, position: float("nan")})
    with pytest.raises(cohaul.InputError, match="claims nan"):
        simulate(THREE, strategies=vague, side_payments=True)


def test_a_strategy_sees_the_season_and_its_own_past():
    seen = {}

    class Watching(cohaul.Strategy):
        def reply(self, position):
            seen[position.season] = position
            return super().reply(position)

    simulate(THREE, strategies={"A": Watching}, seasons=3)
    assert [account.pays for account in seen[3].past] == pytest.approx([50, 100 / 3])
    assert [(seen[s].alliance, seen[s].moving) for s in (1, 2)] == [((), True), (("A", "B"), False)]
    assert seen[2].members == ("A", "B", "C")


@pytest.mark.parametrize(("hook", "who"), [("applies", "C"), ("votes", "A")])
def test_a_strategy_decides_when_to_apply_and_how_to_vote(hook, who):
    late = type("Late", (cohaul.Strategy,), {hook: lambda self, position: position.season > 2})
    result = simulate(THREE, strategies={who: late}, admission="unanimous", seasons=3)
    assert alliances(result) == ["A+B", "A+B", "A+B+C"]


def test_a_strategy_decides_when_to_move():
    class Loyal(cohaul.Strategy):
        def moves(self, position):
            return position.season > 3 and position.gain > 0

    result = simulate("two-alliances", strategies=Loyal, seasons=4)
    assert [len(season.alliances) for season in result.history] == [1, 1, 1, 2]


def test_simulate_takes_a_users_own_agent():
    class Demanding(cohaul.SupplierAgent):
        @property
        def limit(self):
            return 40

    assert alliances(simulate(THREE, supplier_class=Demanding, seasons=2)) == ["", "A+B+C"]
    with pytest.raises(cohaul.InputError, match="supplier_class"):
        simulate(THREE, supplier_class=cohaul.Strategy)


def test_each_replication_has_fresh_strategies():
    class Once(cohaul.Strategy):
        asked = False

        def applies(self, position):
            first, self.asked = not self.asked, True
            return first

    mine = Once()
    result = simulate(THREE, strategies={"C": mine}, seasons=2, replications=3)
    assert [model.history[1].alliances for model in result.models] == [(("A", "B", "C"),)] * 3
    assert mine.asked


def test_an_agents_draws_and_the_turnover_change_no_drift():
    class Gambling(cohaul.SupplierAgent):
        def step(self):
            self.rng.random(), self.random.random(), self.own_rng.random()
            super().step()

    def demand(drift, **options):
        history = simulate(one_road({"A": 9}), drift=drift, seasons=3, **options).history
        return [season.scenario.demand[0].mean_kg for season in history]

    plain = demand(Drift(demand=0.2))
    assert len(set(plain)) == 3
    assert demand(Drift(0.2, 0.1, 0.5, 0.5), supplier_class=Gambling) == plain


def presence(scenario, drift, seasons):
    conditions = Seasons(scenario, drift, Chance(1))
    return [next(conditions).present for _ in range(seasons)]


def test_suppliers_arrive_and_depart_at_the_given_rates():
    seasons = presence(THREE, Drift(arrival_rate=0.3, departure_rate=0.1), 4000)
    steps = [(n in a, n in b) for a, b in pairwise(seasons) for n in "ABC"]
    for was_in, rate in ((True, 0.1), (False, 0.3)):
        changes = [after != was_in for before, after in steps if before == was_in]
        assert sum(changes) / len(changes) == pytest.approx(rate, rel=0.1)


def test_a_scenarios_own_event_overrules_chance():
    scenario = road_table({"A": 1, "B": 1}, events=[event(3, "departs", "A")])
    always = Drift(arrival_rate=1, departure_rate=1)
    assert presence(scenario, always, 4) == [("A", "B"), (), ("B",), ("A",)]
    result = simulate(scenario, drift=always, seasons=3)
    assert (result.story[-1], pays(result, 3)) == ("Season 3: B arrives in the market.", {"B": 100})


def test_a_rate_is_a_chance():
    with pytest.raises(cohaul.InputError, match="departure_rate is 5"):
        Drift(departure_rate=5)
