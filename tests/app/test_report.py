from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import cohaul

QUICK = {"effort": "quick", "workers": 1}


@pytest.mark.parametrize(
    ("command", "verdict", "charts"),
    [
        ("run", "form an alliance", ["costs", "offers", "routes", "stock"]),
        ("stability", "should share trucks", ["core", "excess"]),
        ("simulate", "ran for 6 seasons", ["membership", "costs"]),
    ],
)
def test_the_report_opens_offline_with_the_verdict_first(
    visit, marked_up, tmp_path, command, verdict, charts
):
    result = getattr(cohaul, command)(marked_up, **QUICK)
    assert list(result.charts) == charts
    (tmp_path / "report.html").write_bytes(result.files()["report.html"])
    page = visit((tmp_path / "report.html").as_uri())
    expect(page.locator(".chart .gtitle")).to_have_count(len(charts))
    assert page.title().startswith("</title></script>: ")
    assert verdict in page.locator("main p").first.inner_text()
    assert page.locator("b").count() == 0
    with page.expect_download() as arrival:
        page.get_by_role("button", name="Save as SVG").first.click()
    assert arrival.value.suggested_filename == f"{charts[0]}.svg"
    drawn = "".join(ElementTree.parse(arrival.value.path()).getroot().itertext())
    for name in marked_up.supplier_names:
        assert name in drawn
        assert name in "".join(page.locator(".words, .figures").all_inner_texts())


def test_out_writes_the_same_report_for_the_same_seed(tmp_path):
    for folder in "ab":
        cohaul.run("worked", out=tmp_path / folder, **QUICK)
    assert (tmp_path / "a/report.html").read_bytes() == (tmp_path / "b/report.html").read_bytes()
