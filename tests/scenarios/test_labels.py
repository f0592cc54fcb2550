import pytest
from hypothesis import given, strategies as st

from cohaul.scenarios.labels import Labels, text_width
from cohaul.scenarios.wording import step_down


@pytest.mark.parametrize(
    "expected",
    [
        {"S1": "S1", "Mill": "Mill", "The Old Forge Brewing Company, LLC": "Old Forge"},
        {"OAKLEIGH CORPORATION / HILL SPIRITS": "OAKLEIGH", "P&Q FARMS DISTILLERY": "P&Q FARMS"},
        {"Northern Farmers Dairy Ltd": "Dairy", "Northern Farmers Bakery Ltd": "Bakery"},
        {"Acme Foods Company Ltd": "Acme Foods", "Acme Foods Company Ltd North": "North"},
        {"Depot of the valley 1": "valley 1", "Depot of the valley 12": "valley 12"},
        {"青山乳业股份有限公司": "青山乳业", "青山面粉有限责任公司": "青山面粉"},
        {"长河市青山乳业股份有限公司": "青山乳业", "长河市白云酒厂股份有限公司": "白云酒厂"},
        {"东湖省长河市新区青山乳业有限公司": "青山乳业", "东湖省长河市新区白云酒厂": "白云酒厂"},
    ],
)
def test_a_label_is_what_tells_a_name_apart(expected):
    labels = Labels(expected)
    assert {name: labels[name] for name in expected} == expected


@given(st.sets(st.text("ab 乳,", min_size=1, max_size=30).map(str.strip).filter(bool), max_size=12))
def test_labels_are_short_and_distinct(names):
    labels = Labels(sorted(names))
    assert len({labels[name] for name in names}) == len(names)
    assert all(0 < text_width(labels[name]) <= 27 for name in names)


def test_a_large_group_is_named_by_who_is_missing():
    labels = Labels(["A", "B", "C", "D", "Eastern Orchard Growers"])
    assert labels.group("ABC") == "A+B+C"
    assert labels.group("ABCD") == "all but Eastern"
    assert labels.opening(labels.names) == "All 5"
    said = "A declines A+B+C+Eastern Orchard Growers. Ask Eastern Orchard Growers."
    assert labels.shortened(said) == "A declines the group of all but D. Ask Eastern."


def test_rounded_figures_in_a_row_add_up():
    assert step_down(656.4, 291.6, of=1000) == ["656", "292", "364"]
