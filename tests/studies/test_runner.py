from dataclasses import replace

import pytest

from cohaul.coalitions.routing.planner import Job, Planner
from cohaul.solver import NoFeasiblePlan, Search, Solution, price
from cohaul.studies.runner import FactorGrid, Runner
from support import best_plan, case, line

LIGHT = Search(effort="quick", share=0.05)


class Spy(Planner):
    def __init__(self):
        super().__init__()
        self.batches = []

    def run(self, jobs, task):
        self.batches += [jobs] if jobs else []
        return super().run(jobs, task)


def selling(point):
    row = {"retailer": "Shop", "product": "Eggs", "mean_kg": point["kg"], "storage_kg": 300}
    return line(demand=[row])


def test_neighbours_differ_in_one_factor_and_the_nearest_come_first():
    grid = FactorGrid({"a": [1, 2, 3], "b": ["x", "y"]})
    near = [tuple(grid.points[n].values()) for n in grid.neighbours[0]]
    assert near == [(1, "y"), (2, "x"), (3, "x")]


def test_points_share_seeds_and_plans_but_replications_share_nothing():
    spy = Spy()
    runner = Runner(spy, replace(LIGHT, seed=7), 2)
    runs = runner.plans(FactorGrid({"kg": [50, 150]}), selling)
    assert [run.answer.total_cost for run in runs] == pytest.approx([60, 120, 60, 120])
    cold, warm, _ = spy.batches
    assert [job.search.seed for job in cold] == [7, 7, runner.seeds[1], runner.seeds[1]]
    assert runner.seeds[1] != 7
    assert not any(job.starts for job in cold)
    for job in warm:
        kg = [plan.deliveries(1)["Shop", "Eggs"][0] for plan in job.starts]
        assert sorted(kg) == pytest.approx([50, 150])


def test_a_plan_is_passed_to_a_neighbour_whose_own_search_did_worse():
    whole = case("week-5")
    good = best_plan("week-5")

    class Lucky(Planner):
        """Only the point named lucky gets the best plan known. The other's search is token."""

        def run(self, jobs, task):
            poor = Search(method="pso", share=0.01)
            return [
                Solution(good, price(whole, good))
                if job.scenario.name == "lucky"
                else Planner().run([Job(whole, poor)], task)[0]
                for job in jobs
            ]

    grid = FactorGrid({"name": ["unlucky", "lucky"]})
    runs = Runner(Lucky(), LIGHT, 1).plans(grid, lambda point: whole.model_copy(update=point))
    assert [run.answer.plan for run in runs] == [good, good]


def test_searches_that_measure_the_spread_get_no_neighbours_plans():
    def measure(point, search, planner):
        planner.run([Job(selling(point), replace(search, seed=seed)) for seed in (0, 99)], "")
        return []

    spy = Spy()
    Runner(spy, LIGHT, 1).rows(FactorGrid({"kg": [50, 150]}), measure, measure)
    assert {(job.search.seed, bool(job.starts)) for job in spy.batches[-1]} == {
        (0, True),
        (99, False),
    }


def test_a_point_with_no_plan_is_reported_and_the_others_go_on(caplog):
    runs = Runner(Planner(), LIGHT, 1).plans(FactorGrid({"kg": [50, 400]}), selling)
    assert [run.answer is None for run in runs] == [False, True]
    assert "No plan in 1 of 2 runs, first at kg = 400" in caplog.text
    with pytest.raises(NoFeasiblePlan):
        Runner(Planner(), LIGHT, 1).plans(FactorGrid({"kg": [400]}), selling)


def test_more_pieces_than_can_be_under_way_all_get_their_own_answers(monkeypatch):
    monkeypatch.setattr("cohaul.studies.turns.AT_ONCE", 2)

    def measure(point, search, planner):
        jobs = [Job(selling(point), search, f"step {n}") for n in range(point["kg"] // 100)]
        return [{"cost": sum(planner.run([job], "")[0].total_cost for job in jobs)}]

    rows = Runner(Planner(), LIGHT, 1).rows(
        FactorGrid({"kg": [300, 0, 100, 200]}), measure, measure
    )
    assert list(rows["cost"]) == pytest.approx([3 * 180, 0, 60, 2 * 120])


def test_an_error_in_one_piece_ends_the_others():
    def measure(point, search, planner):
        try:
            planner.run([Job(selling(point), search)], "")
            if point["kg"] == 150:
                raise ZeroDivisionError
            planner.run([Job(selling(point), search, "again")], "")
            finished.append(point["kg"])
        finally:
            ended.append(point["kg"])

    finished, ended = [], []
    with pytest.raises(ZeroDivisionError):
        Runner(Planner(), LIGHT, 1).rows(FactorGrid({"kg": [50, 150, 250]}), measure, measure)
    assert (finished, ended) == ([], [150, 50, 250])
