"""Chromium, with every request to anywhere but the page's own server blocked and noted."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

from cohaul.scenarios.editing import edited
from support import case

PATIENCE_MS = 240_000  # a first solve may have to compile, on a busy machine
# NiceGUI tries to resize a chart that has just left the page.
HARMLESS = "Resize must be passed a displayed plot div element"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}


@pytest.fixture(scope="session")
def marked_up():
    """free-rider with names that a page, a chart or a script could mistake for its own markup."""
    return edited(
        case("free-rider"),
        {
            "suppliers.S1.name": "<b>乳品</b>",
            "suppliers.S2.name": "S2 &amp; $x$ %{y}",
            "name": "</title></script>",
        },
    )


@pytest.fixture(scope="module")
def chromium():
    names = [os.environ.get("COHAUL_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("COHAUL_REQUIRE_BROWSER") else pytest.skip
        give_up("There is no Chromium. Put it on PATH, or name it in COHAUL_CHROMIUM.")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(chromium):
    """Opens an address in a new browser. An outside request or a script's error fails the test."""
    contexts, faults = [], []

    def open_page(address, phone=False):
        def is_outside(url):
            return urlsplit(url)[:2] != urlsplit(address)[:2] and not url.startswith("blob:")

        def block(route):
            faults.append(route.request.url)
            route.abort()

        def note_socket(socket):
            if urlsplit(socket.url).netloc != urlsplit(address).netloc:
                faults.append(socket.url)

        contexts.append(context := chromium.new_context(**PHONE if phone else LAPTOP))
        context.set_default_timeout(PATIENCE_MS)
        context.route(is_outside, block)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("websocket", note_socket)
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not [fault for fault in faults if HARMLESS not in str(fault)]
