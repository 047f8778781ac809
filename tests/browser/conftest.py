"""Real Chromium against a live server."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from tests.conftest import PASSWORD, unavailable

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 800}
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# For tests that open pages offline, and one of each thing that the worker could get in the way of.
with_service_worker = pytest.mark.parametrize("service_workers", ["allow"])


def chromium_named(*preferred):
    names = (os.environ.get("CHROMIUM", ""), *preferred, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) or unavailable("Chromium")


@pytest.fixture(scope="session")
def chromium_path():
    # The headless shell is the same engine without the windows, and takes about half the CPU.
    return chromium_named("chromium-headless-shell")


@pytest.fixture(scope="session", autouse=True)
def _orm_beside_playwright():
    # Playwright's event loop shares the test's thread, which Django takes for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
def browser(playwright, chromium_path):
    launched = playwright.chromium.launch(executable_path=chromium_path, args=CHROMIUM_FLAGS)
    yield launched
    launched.close()


@pytest.fixture
def service_workers():
    """Installing one fetches every script again, and each later request then passes through it."""
    return "block"


@pytest.fixture
def open_page(browser, live_server, transactional_db, client_for, service_workers):
    """A page in a browser profile of its own, signed in as `user`. Script and policy errors fail the test."""
    contexts, errors = [], []

    def note_policy_error(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def open_for(user=None, viewport=DESKTOP, **options):
        context = browser.new_context(
            base_url=live_server.url, viewport=viewport, service_workers=service_workers, **options
        )
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", note_policy_error)
        if user:
            cookies = client_for(user).cookies.values()
            context.add_cookies([{"name": c.key, "value": c.value, "url": live_server.url} for c in cookies])
        return page

    yield open_for
    for context in contexts:
        context.close()
    assert not errors


def sign_in(page, username, password=PASSWORD):
    page.goto("/sign-in/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def serious_accessibility_findings(page):
    violations = Axe().run(page).response["violations"]
    return [
        f"{violation['id']}: {[node['target'] for node in violation['nodes'][:3]]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")
