import pytest

import cohaul
from cohaul.solver import effort
from support import QUICKLY


@pytest.mark.parametrize("command", [cohaul.solve, cohaul.run, cohaul.simulate, cohaul.stability])
def test_a_result_says_when_effort_has_stopped_growing(command, monkeypatch):
    assert command("worked", **QUICKLY).to_data()["notes"] == []
    monkeypatch.setattr(effort, "MOST_CELLS", 3)
    result = command("worked", **QUICKLY)  # three rows and two periods
    (note,) = result.to_data()["notes"]
    assert "50.0% of the usual effort" in note
    assert note in " ".join(str(result).split())
