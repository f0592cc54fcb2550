"""The recipes under "To change something" in docs/architecture.md."""

import pytest

import cohaul
from cohaul.agents.strategies import STRATEGIES
from cohaul.coalitions.routing import error_estimate
from cohaul.coalitions.rules import RULES, SharingRule
from cohaul.scenarios import examples, generate, save_scenario
from cohaul.scenarios.arguments import checked
from support import QUICKLY, alliances, pays, road_table, simulate

COSTS = {"A": 60, "B": 50, "C": 40, "A+B": 70, "A+C": 90, "B+C": 80, "A+B+C": 105}


def test_a_rule_added_to_the_list_works_in_every_command(monkeypatch):
    def even_savings(game):
        return game.alone - (game.alone.sum() - game.total) / len(game.players)

    monkeypatch.setitem(RULES, "even", SharingRule("even", even_savings, "saves all as much"))
    assert pays(simulate(COSTS, rule="even"), 1) == pytest.approx({"A": 45, "B": 35, "C": 25})
    assert cohaul.stability(COSTS).verdicts["even"] == "unstable"
    history = generate(2, 3, 7, seed=0, shared=1, history=2)
    rows = cohaul.study("history", history, rules="even", **QUICKLY).tables["suppliers"]
    saved = list(rows["alone"] - rows["pays_once"])
    assert saved[0] == pytest.approx(saved[1])


def test_a_strategy_added_to_the_list_can_be_named_in_a_scenario(monkeypatch):
    class Loner(cohaul.Strategy):
        def reply(self, position):
            return cohaul.Decline(position.supplier)

    monkeypatch.setitem(STRATEGIES, "loner", Loner)
    assert alliances(simulate(COSTS, changes={"suppliers.C.strategy": "loner"}))[-1] == "A+B"


def test_a_file_among_the_examples_is_listed_and_runs_by_its_name(monkeypatch, tmp_path):
    path = tmp_path / "pair.toml"
    save_scenario(road_table({"A": 300, "B": 100}), path)
    path.write_text("# Two who share a van.\n" + path.read_text("utf-8"), "utf-8")
    monkeypatch.setattr(examples, "__file__", str(tmp_path / "__init__.py"))
    assert cohaul.examples() == {"pair": "Two who share a van."}
    assert pays(simulate("pair"), 1) == pytest.approx({"A": 75, "B": 25})


def test_an_annotated_argument_is_checked():
    @checked
    def command(*, trucks: int | None = None):
        return trucks

    assert command(trucks=3.0) == 3
    with pytest.raises(cohaul.InputError, match=r"trucks cannot be 2\.5\. Give a whole number"):
        command(trucks=2.5)


def test_state_that_is_named_among_the_models_parts_is_undone():
    class Counter:
        steps = 0

    class Counting(cohaul.AllianceModel):
        _parts = (*cohaul.AllianceModel._parts, Counter)

        def step(self):
            self.counter.steps += 1
            if self.season:
                raise KeyboardInterrupt
            super().step()

    model = Counting(COSTS)
    model.counter = Counter()
    model.step()
    with pytest.raises(KeyboardInterrupt):
        model.step()
    assert (model.season, model.counter.steps) == (1, 1)


def test_the_doubt_follows_its_constants(monkeypatch):
    def spread_of_the_plan():
        model = cohaul.AllianceModel("week-11", search=cohaul.Search(effort="quick", share=0.05))
        model.step()
        return model.coordinator.costs.spread(model.case.supplier_names)

    usual = spread_of_the_plan()
    monkeypatch.setattr(error_estimate, "GAP_PER_DOUBLING", 2 * error_estimate.GAP_PER_DOUBLING)
    assert spread_of_the_plan() == pytest.approx(2 * usual) != 0
