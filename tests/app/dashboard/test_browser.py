"""Each flow of `cohaul serve`, as a user goes through it.

The figures are free-rider's proven costs, in tests/cases/free-rider.costs.json.
"""

import os
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
import zipfile
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from cohaul.dashboard.addresses import TABS
from cohaul.scenarios import load_scenario, save_scenario
from cohaul.scenarios.editing import edited
from support import CASES, case

BREAKS = "an alliance of S1, S2 and S3 does not hold"
FITS = "part => part.scrollWidth <= part.clientWidth"


@contextmanager
def served(*arguments):
    command = [sys.executable, "-m", "cohaul", "serve", "--port", "0", "--no-browser", *arguments]
    # NiceGUI takes its port from elsewhere if it sees that pytest is running.
    environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    environment["WEB_CONCURRENCY"] = "2"  # as hosting platforms set it
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, env=environment, cwd=folder
        ) as server,
    ):
        try:
            yield next(word for word in server.stdout.readline().split() if "://" in word)
        finally:
            server.kill()
            errors.seek(0)
            assert "Traceback" not in (said := errors.read()), said
        assert not os.listdir(folder)  # noqa: PTH208


@pytest.fixture(scope="module")
def address(chromium):
    with served() as address:
        yield address


@pytest.fixture
def page(visit, address):
    page = visit(address)
    expect(verdict(page)).to_contain_text(BREAKS)
    expect(page.locator(".chart-core .main-svg").first).to_be_visible()
    return page


def verdict(page):
    return page.locator(".verdict").first


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def choose(page, label, option):
    page.locator(".q-select", has=page.get_by_text(label, exact=True)).click()
    click(page, option, "option")


def field(page, label):
    return page.get_by_label(label, exact=True)


def enter(page, label, value):
    field(page, label).fill(str(value))
    field(page, label).press("Enter")


def upload(page, name, content):
    with page.expect_file_chooser() as chooser:
        click(page, "Upload")
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, item):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as arrival:
        page.get_by_text(item, exact=True).click()
    return arrival.value


def test_a_rule_mends_it_in_one_browser_only_and_survives_a_reload(page, visit, address):
    assert address.startswith("http://127.0.0.1:")
    expect(verdict(page)).to_contain_text("S1 and S2 would gain 281")
    expect(page.locator(".chart-core")).not_to_contain_text("equal_profit")
    click(page, "All rules", "switch")
    expect(page.locator(".chart-core")).to_contain_text("equal_profit")
    choose(page, "Sharing rule", "shapley")
    expect(verdict(page)).to_contain_text("by the shapley rule")
    expect(verdict(visit(address))).to_contain_text(BREAKS)
    page.reload()
    expect(verdict(page)).to_contain_text("by the shapley rule")
    assert "split the cost by the shapley rule" in download(page, "Report").path().read_text(
        "utf-8"
    )


def test_every_change_reaches_the_downloaded_scenario_and_reset_undoes_them(page, tmp_path):
    opening = verdict(page).inner_text()
    click(page, "S3", "checkbox")
    expect(verdict(page)).to_contain_text("S1 and S2 should share trucks")
    click(page, "S3", "checkbox")
    expect(verdict(page)).to_contain_text(BREAKS)
    changes = {"Fuel a litre": 9, "HDV trucks": 0, "Volume": 50, "x": 40, "Must save": 99}
    changes |= {"Seasons of notice": 2, "Uncertainty": 5}
    for label, value in changes.items():
        enter(page, label, value)
    expect(verdict(page)).to_contain_text("would not get their min_saving")
    click(page, "Replanning", "switch")
    enter(page, "Fuel a litre", -1)
    expect(page.locator(".notice")).to_have_text("Fuel a litre cannot be -1. Give at least 0.")
    expect(field(page, "Fuel a litre")).to_have_value("9")
    download(page, "Scenario as a workbook").save_as(tmp_path / "changed.xlsx")
    changed = load_scenario(tmp_path / "changed.xlsx")
    assert (changed.fuel_price, changed.vehicles[0].count) == (9, 0)
    assert (changed.suppliers[0].x, changed.suppliers[0].min_saving) == (40, 0.99)
    assert changed.alliance.replanning and changed.alliance.notice_seasons == 2
    assert changed.products[0].cv == 0.05
    assert [row.mean_kg for row in changed.demand[:2]] == [(445, 400), (100, 90)]
    for _ in range(2):
        click(page, "Reset")
        expect(field(page, "Fuel a litre")).to_have_value("5.84")
        expect(verdict(page)).to_have_text(opening, use_inner_text=True)
    download(page, "Scenario as TOML").save_as(tmp_path / "reset.toml")
    assert load_scenario(tmp_path / "reset.toml") == load_scenario("free-rider")


def test_a_phone_has_readable_tabs_with_addresses_and_scrolls_only_down(visit, address):
    page = visit(f"{address}/shares", phone=True)
    expect(verdict(page)).to_contain_text("With your shares")
    tabs = page.get_by_role("tab")
    expect(tabs).to_have_count(len(TABS))
    for tab, (path, name) in zip(tabs.all(), TABS.items(), strict=True):
        expect(tab).to_have_text(name)
        expect(tab).to_be_in_viewport(ratio=1)
        assert tab.bounding_box()["height"] >= 40 and tab.evaluate(FITS)
        tab.tap()
        expect(tab).to_have_attribute("aria-selected", "true")
        expect(page.locator(".view[aria-busy=false] > *").first).to_be_visible()
        expect(page.locator(".js-plotly-plot:not(:has(.main-svg))")).to_have_count(0)
        assert page.url == address + path and page.locator("html").evaluate(FITS)
    page.go_back()
    page.go_back()
    expect(verdict(page)).to_contain_text("With your shares")
    page.go_forward()
    expect(page.get_by_role("tab", selected=True)).to_have_text(TABS["/play"])

    click(page, "Verdict", "tab")
    click(page, "Suppliers")
    enter(page, "Must save", 150)
    notice = page.get_by_role("alert")
    expect(notice).to_have_text("Must save cannot be 150%. Give at most 100%.")
    for part in (notice, field(page, "Must save"), verdict(page)):
        expect(part).to_be_in_viewport(ratio=1)
    assert 0 < notice.bounding_box()["y"] - field(page, "Must save").bounding_box()["y"] < 60
    enter(page, "Must save", 1)
    expect(notice).to_be_hidden()

    click(page, "Suppliers")
    expect(page.locator(".view[aria-busy=false] .chart-costs .nsewdrag")).to_be_visible()
    page.locator(".chart-costs").evaluate("chart => chart.scrollIntoView({block: 'center'})")
    bars, before = page.locator(".chart-costs .nsewdrag").bounding_box(), page.evaluate("scrollY")
    finger = page.context.new_cdp_session(page)
    for kind, up in [("Start", 0), *(("Move", up) for up in range(20, 200, 20))]:
        point = {"x": bars["x"] + 50, "y": bars["y"] + 200 - up}
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [point]})
    page.wait_for_function(f"scrollY > {before} + 100")


def test_an_exercise_of_each_lesson_shows_its_answer(visit, address):
    page = visit(f"{address}/lessons", phone=True)
    page.get_by_role("link", name="1. Why sharing trucks saves").click()
    for name, shown, answer in [
        ("1.1", "Together they save 216 (22.5%)", "216"),
        ("2.2", "Routes and stock cost 670", "670"),
        ("3.2", "S1 gets 198", "198"),
        ("4.3", "the alliance is too close to call", "949 for S3 and 192.8 for S2"),
        ("5.4", "It has settled on Dairy+Mill.", "It has settled on Dairy+Mill."),
    ]:
        exercise = page.locator(".lesson .card", has_text=f"Exercise {name}")
        exercise.get_by_role("button").last.click()
        if name == "4.3":
            choose(page, "Who pays the rest", "S1")
            field(page, "S2 pays").fill("192.8")
            field(page, "S3 pays").fill("1000")
            expect(field(page, "S1 pays")).to_have_value("1247.36")
            expect(verdict(page)).to_contain_text("does not hold")
            field(page, "S3 pays").fill("949")
        expect(page.locator(".view[data-stale=false]:not(:has(.lesson))")).to_contain_text(shown)
        click(page, "Back to the lesson", "link")
        expect(exercise).to_be_in_viewport()
        assert answer not in exercise.inner_text()
        exercise.get_by_text("Answer", exact=True).click()
        assert answer in exercise.inner_text()
        expect(page.locator("details[open]")).to_have_count(1)
        if name != "5.4":
            click(page, "Next lesson", "link")


def test_routes_transcript_seasons_and_another_example(page):
    click(page, "Routes and stock", "tab")
    page.locator(".chart-routes .updatemenu-button").last.click()
    expect(page.locator(".chart-routes .gtitle")).to_have_text("Routes in period 2")
    click(page, "Negotiation", "tab")
    expect(page.get_by_role("row", name="S1 coordinator I decline.")).to_be_visible()
    click(page, "Seasons", "tab")
    expect(verdict(page)).to_contain_text("Season 1: S1+S2")
    choose(page, "Admission", "unanimous")
    click(page, "Next season")
    expect(verdict(page)).to_contain_text("S3 applies to S1+S2 and is refused")
    click(page, "Previous season")
    expect(verdict(page)).to_contain_text("Season 1")
    choose(page, "Example", "worked")
    expect(page.locator(".chart-membership")).to_contain_text("Dairy")


def test_setting_the_shares_shows_who_would_break_away(page):
    click(page, "Set the shares", "tab")
    field(page, "S1 pays").fill("1400")
    field(page, "S2 pays").fill("300")
    expect(verdict(page)).to_contain_text("With your shares the alliance holds")
    field(page, "S2 pays").fill("600")  # S1 and S2 pay 2,000, and cost 1,824 by themselves
    expect(verdict(page)).to_contain_text("S1 and S2 would do 176 better by themselves")
    page.reload()
    expect(field(page, "S2 pays")).to_have_value("600")


def test_solo_play_is_the_class_game_and_closes_the_other_views_until_the_end(page, address):
    click(page, "Play a supplier", "tab")
    click(page, "Start")
    expect(page.locator("#books")).to_contain_text("1,646")
    click(page, "S2")
    page.get_by_label("S2 gets").fill("1")
    click(page, "Send")
    expect(page.locator("#offers")).to_contain_text("S2 (agent) counters")
    page.goto(address)
    expect(verdict(page)).to_contain_text("You are in a game")
    seen = page.locator("body").inner_text()
    assert not any(secret in seen for secret in ("656", "1,019", "Must save", "Download"))
    click(page, "Back to your game")
    for phase in ("Pairs only", "Any group"):
        expect(page.locator("#banner")).to_contain_text(phase)
        click(page, "End this phase, and go on")
    click(page, "End the game, and open the books")
    expect(page.locator("#ending")).to_contain_text("could save")
    expect(page.locator("#revealed")).to_contain_text("1,019")
    click(page, "Back to the dashboard", "link")
    expect(verdict(page)).to_contain_text(BREAKS)


def test_uploads_are_read_or_refused_and_a_long_solve_stops(page, address):
    text = (CASES / "free-rider.toml").read_bytes()
    upload(page, "mine.toml", text.replace(b'product = "P2"', b'product = "P22"', 1))
    expect(page.locator(".notice")).to_contain_text("mine.toml, demand row 4")
    expect(verdict(page)).to_contain_text(BREAKS)
    upload(page, "big.toml", b"#" * 2_000_001)
    expect(page.locator(".notice")).to_contain_text("over 2 MB")
    upload(page, "ten.toml", (CASES / "ten-suppliers.toml").read_bytes())
    expect(page.get_by_role("checkbox")).to_have_count(10)
    expect(page.locator(".progress")).to_contain_text("Planning")
    click(page, "Stop")
    expect(verdict(page)).to_have_text("Stopped")
    expect(page.locator(".progress")).to_be_hidden()
    click(page, "Solve again")
    expect(page.locator(".progress")).to_be_visible()
    click(page, "Stop")
    expect(verdict(page)).to_have_text("Stopped")


def test_warnings_show_for_a_file_that_is_served_or_uploaded(visit, tmp_path):
    doubtful = edited(case("worked"), {"retailers.North.closes": 23.3})
    save_scenario(doubtful, tmp_path / "case.toml")
    with served(str(tmp_path / "case.toml")) as address:
        page = visit(address)
        warnings = page.locator(".warnings")
        expect(warnings).to_contain_text("23.3 is read as hours")
        expect(verdict(page)).to_contain_text("Dairy and Mill should share trucks")
        assert "23.3 is read as hours" in download(page, "Report").path().read_text("utf-8")
        with zipfile.ZipFile(download(page, "A page for each supplier").path()) as pages:
            assert [name.split("-")[1] for name in pages.namelist()] == ["dairy", "mill"]
        choose(page, "Example", "yards")
        expect(warnings).to_be_hidden()
        upload(page, "mine.toml", (tmp_path / "case.toml").read_bytes())
        expect(warnings).to_contain_text("23.3 is read as hours")
        assert warnings.inner_text().count("23.3") == 1


def test_names_show_exactly_as_written(page, marked_up, tmp_path):
    save_scenario(marked_up, tmp_path / "names.toml")
    upload(page, "names.toml", (tmp_path / "names.toml").read_bytes())
    expect(verdict(page)).to_contain_text("<b>乳品</b>")
    page.reload()
    for name in marked_up.supplier_names:
        expect(page.get_by_role("checkbox", name=name, exact=True)).to_be_visible()
        expect(page.locator(".chart-costs .ytick", has_text=name)).to_have_text(name)
        expect(page.locator(".chart-core")).to_contain_text(f"all to {name}")
    for tab, part in {
        "Routes and stock": ".chart-routes",
        "Negotiation": ".q-table",
        "Seasons": ".chart-membership",
        "Set the shares": ".shares",
    }.items():
        click(page, tab, "tab")
        expect(page.locator(part)).to_contain_text("<b>乳品</b>")
        assert page.locator("b").count() == 0


def test_the_server_itself_refuses_a_large_upload_and_another_hosts_name(page, address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for headers, body, status in (
        ({"Content-Length": "3000000"}, b"", 413),
        ({"Host": "elsewhere.invalid"}, None, 400),
    ):
        with pytest.raises(urllib.error.HTTPError) as refusal:
            direct.open(urllib.request.Request(address, body, headers))
        assert refusal.value.code == status
