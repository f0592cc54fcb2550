import pytest

from cohaul.dashboard.figures import LABELS, VOLUME, figure_of, in_labels
from cohaul.scenarios import InputError
from cohaul.scenarios.editing import edited
from support import case


@pytest.mark.parametrize(
    ("figure", "typed", "fault"),
    [
        (figure_of("suppliers", "min_saving"), 150, "cannot be 150%. Give at most 100%."),
        (figure_of("suppliers", "min_saving"), 1.5, ""),
        (VOLUME, -50, "cannot be -50%. Give at least 0%."),
        (figure_of("suppliers", "lat"), 91, "cannot be 91°. Give at most 90°."),
        (figure_of("suppliers", "x"), None, "cannot be empty. Give a figure."),
        (figure_of("vehicles", "count"), 1.5, "cannot be 1.5. Give a whole number."),
        (figure_of("vehicles", "count"), None, ""),
        (figure_of("vehicles", "capacity_kg"), 0, "cannot be 0 kg. Give more than 0 kg."),
    ],
)
def test_a_refusal_is_in_the_fields_own_unit(figure, typed, fault):
    assert figure.fault(figure.meant(typed)) == fault


@pytest.mark.parametrize(
    ("table", "field"), [key for key in LABELS if key[1] not in ("lat", "lon")]
)
def test_a_field_refuses_whatever_the_scenario_would(table, field):
    path = {"settings": field, "alliance": f"alliance.{field}"}.get(table, f"{table}.*.{field}")
    for value in (None, -1e16, -1, 0, 0.5, 2, 1e16):
        try:
            edited(case("worked"), {path: value})
        except InputError:
            assert figure_of(table, field).fault(value), value
        else:
            assert not figure_of(table, field).fault(value), value


def test_a_message_names_the_control():
    assert in_labels("Raise storage_kg or speed_kmh.") == "Raise Storage or speed_kmh."
