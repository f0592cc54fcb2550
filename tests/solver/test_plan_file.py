import pytest

from cohaul.scenarios import InputError
from cohaul.solver.plan import Plan, Route, Stop
from cohaul.solver.plan_file import read_plan
from support import line

TEXT = (
    '{"total_cost": 1, "routes": [{"period": 1, "vehicle": "Van", '
    '"stops": [{"site": "Farm"}, {"site": "Shop", "deliver": {"Eggs": 50}}]}]}'
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "plan.json").write_text(text, encoding)
        return read_plan(tmp_path / "plan.json", line())

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [TEXT, f'{{"members": [], "plan": {TEXT}}}'])
def test_a_plan_or_a_run_is_read(read, text, encoding):
    stops = (Stop("Farm"), Stop("Shop", {"Eggs": 50}))
    assert read(text, encoding) == Plan((Route(1, "Van", stops),))


def test_a_broken_rule_is_left_for_the_checker(read):
    assert read(TEXT.replace("50", "-5")).routes[0].stops[1].deliver == {"Eggs": -5}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("}]}]}", "", "line 1, column .*not valid JSON"),
        ("50", '50, "Eggs": 1', 'stop 2, deliver: the key "Eggs" is repeated'),
        ("50", "NaN", "stop 2, Eggs: nan is not a finite number"),
        ("50", "true", "true is not a finite number"),
        ('"Shop"', '"Shp"', 'route 1, stop 2: site "Shp" .* Did you mean "Shop"'),
        ('"Farm"', '"Depot"', "starts and ends at the depot"),
        ('"Van"', '"Bus"', 'vehicle "Bus" is not in the scenario'),
        ('"Eggs"', '"Ham"', 'product "Ham" is not in the scenario'),
        ('"period": 1', '"period": 0', "period 0 is out of range"),
        ('"period": 1', '"period": 2', "from 1 to 1"),
        ('"deliver"', '"delivers"', 'Did you mean "deliver"'),
        (TEXT, '{"plan": null}', "no alliance formed"),
        (TEXT, "{}", '"routes" is missing'),
    ],
)
def test_a_fault_is_placed(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(TEXT.replace(old, new))
