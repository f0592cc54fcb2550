"""Copies, interruptions, seeds and batch_run. These must hold on every version of Mesa."""

import copy
import gc
import pickle
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest

import cohaul
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from support import one_road, simulate

TINY = cohaul.Search(effort="quick", share=0.01)
SEARCHED = Planner()
DRIFT = cohaul.Drift(demand=0.2, arrival_rate=0.5, departure_rate=0.2)
MARKET = one_road(
    {"A": 100, "B": 300, "C": 200}, far="B", alliance={"side_payments": True, "breakaways": True}
)


class Gambler(cohaul.Strategy):
    """It draws from its own stream, and remembers."""

    def __init__(self):
        self.draws = []

    def claim(self, position):
        self.draws.append(position.rng.random())
        return self.draws[-1] + len(self.draws) / 100


class Restless(cohaul.AllianceModel):
    luck = 0.0

    def step(self):
        self.luck += self.rng.random() + self.random.random()
        super().step()


def market(**options):
    usual = {"strategies": {"A": Gambler, "B": "learner"}, "drift": DRIFT, "search": TINY}
    return Restless(MARKET, **usual | {"planner": SEARCHED} | options)


def played(model, seasons):
    for _ in range(seasons):
        model.step()
    return model


def state(model):
    return (
        (model.steps, model.season, getattr(model, "time", None), model.luck),
        [(s.alliances, s.accounts, s.moves, s.rounds, s.scenario) for s in model.history],
        list(model.post.transcript),
        [(a.past, a.own_rng.bit_generator.state) for a in model.suppliers.values()],
        list(model.suppliers["A"].strategy.draws),
        model.datacollector.get_model_vars_dataframe().to_csv(),
        model.datacollector.get_agenttype_vars_dataframe(cohaul.SupplierAgent).to_csv(),
    )


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture(scope="module")
def four_seasons():
    return state(played(market(), 4))


@pytest.mark.parametrize(("copied", "after"), [(copy.deepcopy, 2), (pickled, 2), (pickled, 0)])
def test_a_copy_goes_on_as_the_original_and_leaves_it_alone(copied, after, four_seasons):
    model = played(market(), after)
    before = state(model)
    assert state(played(copied(model), 4 - after)) == four_seasons
    assert state(model) == before
    assert state(played(model, 4 - after)) == four_seasons


def test_every_rule_is_pickled_and_a_lambda_is_copied():
    assert list(pickled(RULES)) == list(RULES)
    model = played(market(rule=lambda game: game.alone * game.total / game.alone.sum()), 1)
    assert state(played(copy.deepcopy(model), 1)) == state(played(model, 1))


def test_a_model_leaves_its_workers_folder_and_progress_behind(tmp_path):
    told = []
    options = {"workers": 2, "out": tmp_path, "progress": lambda *news: told.append(news)}
    model = simulate(one_road({"A": 1}), seasons=1, drift={"demand": 0.2}, **options).model
    told.clear()
    copied = played(pickled(model), 1)
    assert played(model, 1).history[1].accounts == copied.history[1].accounts
    assert not told


class Interrupter:
    """Raises at every so many calls, but at most four times in a season."""

    def __init__(self, every):
        self.every, self.calls, self.left = every, 0, 0

    def __call__(self, *news):
        self.calls += 1
        if self.left and self.calls % self.every == 0:
            self.left -= 1
            raise KeyboardInterrupt


@pytest.mark.parametrize(("where", "every"), [("progress", 7), ("reply", 7), ("settle", 2)])
def test_an_interrupted_season_is_played_again_from_its_start(
    where, every, monkeypatch, four_seasons
):
    interrupt, interruptions = Interrupter(every), 0
    model = market(planner=Planner(watcher=interrupt) if where == "progress" else SEARCHED)
    if usual := getattr(cohaul.SupplierAgent, where, None):
        monkeypatch.setattr(cohaul.SupplierAgent, where, lambda *a: interrupt() or usual(*a))
    agents = list(model.agents)
    for _ in range(4):
        interrupt.left, before = 4, state(model)
        while state(model) == before:
            try:
                model.step()
            except KeyboardInterrupt:
                interruptions += 1
            else:
                break
    assert interruptions >= 2
    assert state(model) == four_seasons
    assert list(model.agents) == agents


@pytest.mark.skipif(not hasattr(mesa.Model, "run_for"), reason="Mesa 3.5 brought run_for")
def test_an_interrupted_run_keeps_its_finished_seasons(four_seasons):
    def interrupt(task, fraction):
        if model.season == 3:
            raise KeyboardInterrupt

    planner = Planner(watcher=interrupt)
    model = market(planner=planner)
    with pytest.raises(KeyboardInterrupt):
        model.run_for(4)
    planner.let_go()
    model.run_for(2)
    assert state(model) == four_seasons


def test_a_dropped_model_is_freed_and_its_agents_are_numbered():
    model = played(market(), 1)
    models = [model, copy.deepcopy(model)]
    assert [mesa.Agent(each).unique_id for each in models] == [5, 5]
    references = list(map(weakref.ref, models))
    del model, models
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def batch(parameters, **options):
    usual = {"scenario": [one_road({"A": 100, "B": 300})], "search": TINY, "seasons": 2}
    usual |= {"drift": cohaul.Drift(demand=0.2)}
    rows = mesa.batch_run(
        cohaul.AllianceModel, usual | parameters, display_progress=False, **options
    )
    return pd.DataFrame(rows)


def test_batch_run_has_each_seasons_suppliers_and_repeats_by_seed():
    rows = batch({"rng": [1, 2, 1]}, data_collection_period=1)
    assert len(rows) == 3 * 2 * 2
    pays = rows.pivot(index="RunId", columns=["season", "supplier"], values="pays")
    first, second, third = pays.to_numpy().tolist()
    assert first == third != second
    model = cohaul.AllianceModel(rows["scenario"][0], drift={"demand": 0.2}, search=TINY, rng=1)
    assert first == [a.pays for s in played(model, 2).history for a in s.accounts.values()]
    assert batch({"rng": 1})["pays"].tolist() == first[2:]


@pytest.mark.skipif(mesa.__version__.startswith("3.3."), reason="its batch_run takes no rng")
def test_batch_runs_own_seeds():
    pays = batch({}, rng=[1, 1, None, None]).query("supplier == 'A'")["pays"].tolist()
    assert (pays[0], len(set(pays))) == (pays[1], 3)


def test_rng_is_what_mesa_takes_and_leaves_the_searches_alone():
    def seed(**given):
        model = cohaul.AllianceModel(MARKET, search=cohaul.Search(seed=7), **given)
        assert model.search.seed == 7
        return model.seed

    assert [seed(), seed(rng=np.int64(3)), seed(seed=3), seed(rng=3, seed=None)] == [7, 3, 3, 3]
    for kind in (np.random.default_rng, np.random.SeedSequence, np.random.PCG64, lambda n: [n, 5]):
        assert seed(rng=kind(1)) == seed(rng=kind(1)) != seed(rng=kind(2))
    assert seed(rng=None) != seed(rng=None)
    for bad in ({"rng": -1}, {"rng": "1"}, {"rng": 1.5}, {"rng": True}, {"rng": 1, "seed": 1}):
        with pytest.raises(cohaul.InputError, match="rng"):
            seed(**bad)
