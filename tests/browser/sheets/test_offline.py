import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from studies.models import Membership, Role, Sheet, Study
from studies.services.tables import replace_table
from tests.browser.conftest import (
    CHROMIUM_FLAGS,
    serious_accessibility_findings,
    sign_in,
    with_service_worker,
)
from tests.browser.sheets.keying import (
    MALES,
    SHEETS,
    assert_counted_once,
    cell,
    expect_state,
    go_offline,
    key_in,
    new_sheet,
    open_sheet,
    queue_a_sheet,
    stored,
    strip,
    submit,
    wait_for_grid,
)


def test_sheets_keyed_offline_survive_a_closed_browser_and_go_up_once(
    playwright, chromium_path, live_server, transactional_db, tmp_path, lead, study
):
    def start_browser(offline):
        options = {"executable_path": chromium_path, "args": CHROMIUM_FLAGS, "base_url": live_server.url}
        return playwright.chromium.launch_persistent_context(tmp_path, offline=offline, **options)

    with start_browser(offline=False) as browser:
        page = browser.new_page()
        sign_in(page, "lead")
        go_offline(page)
        page.goto(SHEETS)
        expect(page.get_by_text("The server cannot be reached")).to_be_visible()
        assert serious_accessibility_findings(page) == []
        page.get_by_role("link", name="Tagging").click()
        wait_for_grid(page)
        key_in(page, "1001\nA\n\n\n007\tf58")
        page.keyboard.press("Control+Enter")
        expect_state(page, "submitted, waiting")
        new_sheet(page, "carcass")
        key_in(page, "1010\n1\n\n12↓007")
        expect(page.get_by_text("Released 1 Oct at site A, female")).to_be_visible()
        expect_state(page, "draft, waiting")
        page.reload()
        expect(cell(page, MALES)).to_have_value("12")

    with start_browser(offline=True) as browser:
        page = browser.new_page()
        page.goto("/")
        expect(strip(page)).to_contain_text("2 sheets have not reached the server")
        strip(page).get_by_role("link", name="Carcass survey").click()
        wait_for_grid(page)
        page.keyboard.press("Control+Enter")
        expect_state(page, "submitted, waiting")
        second_tab = browser.new_page()
        second_tab.goto("/")
        expect(strip(second_tab)).to_be_visible()
        assert not Sheet.objects.exists()
        browser.set_offline(False)
        expect(strip(page)).to_be_hidden()
        expect(strip(second_tab)).to_be_hidden()

    assert stored(study, "releases", "tag") == [("007",)]
    assert stored(study, "carcasses", "count", "tag") == [(12, None), (None, "007")]
    assert [sheet.changes.filter(action="submitted").count() for sheet in Sheet.objects.all()] == [1, 1]


@with_service_worker
def test_the_queue_outlasts_the_sign_in(page, study):
    go_offline(page)
    queue_a_sheet(page)
    Session.objects.all().delete()
    page.context.clear_cookies()
    page.context.set_offline(False)
    expect(strip(page)).to_contain_text("Your sign-in has expired")
    strip(page).get_by_role("link", name="Sign in again").click()
    page.get_by_label("Username").wait_for()
    sign_in(page, "lead")
    page.goto("/device/")
    expect(page.get_by_text("on the server", exact=True)).to_be_visible()
    assert_counted_once(study)


def test_a_lost_answer_and_a_later_correction_cause_no_conflict(page, study):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.context.route("**/save/", lose_the_answer)
    queue_a_sheet(page)
    expect(strip(page)).to_contain_text("No connection")
    cell(page, MALES).fill("13")
    page.keyboard.press("Control+Enter")
    expect_state(page, "submitted, waiting")
    page.context.unroute_all(behavior="wait")
    page.reload()
    expect_state(page, "On the server")
    assert_counted_once(study, males=13)


@with_service_worker
def test_one_users_queue_is_never_shown_or_sent_as_anothers(page, study, make_user):
    make_user("second", study, Role.CREW_LEAD)
    page.context.route("**/save/", lambda route: route.abort())
    page.goto(SHEETS)
    page.locator('[data-works-offline="true"]').wait_for(state="attached")
    queue_a_sheet(page)

    other_tab = page.context.new_page()
    other_tab.goto("/account/")
    other_tab.get_by_role("button", name="Sign out").click()
    other_tab.get_by_label("Username").wait_for()
    assert other_tab.evaluate("caches.has('shell')") is False
    sign_in(other_tab, "second")
    page.context.unroute_all(behavior="wait")
    page.keyboard.press("Control+s")
    expect(strip(page)).to_contain_text("Someone else is now signed in")

    go_offline(other_tab)
    other_tab.goto(page.url)
    wait_for_grid(other_tab)
    expect(cell(other_tab, MALES)).to_have_value("")
    expect(strip(other_tab)).to_be_hidden()
    assert not Sheet.objects.exists()

    page.context.set_offline(False)
    sign_in(other_tab, "lead")
    page.keyboard.press("Control+s")
    expect_state(page, "On the server")
    assert Sheet.objects.get().created_by.username == "lead"


@pytest.mark.parametrize("cause", ["locked", "role removed"])
@with_service_worker
def test_a_blocked_sheet_stays_editable_and_goes_up_when_it_may(page, study, lead, cause):
    go_offline(page)
    queue_a_sheet(page)
    if cause == "locked":
        Study.objects.update(locked=True)
    else:
        Membership.objects.filter(user=lead).delete()
    page.context.set_offline(False)
    expect(page.get_by_text("The server did not take this sheet")).to_be_visible()
    page.goto("/")
    strip(page).get_by_role("link", name="Carcass survey").click()
    cell(page, MALES).fill("14")
    expect(page.get_by_role("button", name="Submit correction")).to_be_visible()
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("button", name="Submitted", exact=True)).to_be_visible()

    Study.objects.update(locked=False)
    Membership.objects.update_or_create(user=lead, study=study, defaults={"role": Role.CREW_LEAD})
    page.reload()
    expect_state(page, "On the server")
    assert_counted_once(study, males=14)


@with_service_worker
def test_a_sheet_refused_for_an_error_can_be_corrected(page, study):
    go_offline(page)
    queue_a_sheet(page)
    replace_table(study=study, user=None, table="reaches", rows=[{"code": "2"}])
    page.context.set_offline(False)
    expect(page.get_by_text("The server did not take this sheet")).to_be_visible()
    page.reload()
    expect(strip(page)).to_contain_text("refused by the server")
    page.get_by_label("Reach", exact=True).select_option("2")
    submit(page)
    assert_counted_once(study)


def test_two_tabs_on_one_sheet_follow_each_other(page, study):
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12")
    expect_state(page, "Draft saved on the server")
    second_tab = page.context.new_page()
    open_sheet(second_tab, page.url)
    cell(second_tab, "Jack, no mark").fill("2")
    expect(cell(page, "Jack, no mark")).to_have_value("2")
    submit(page)
    expect_state(second_tab, "On the server")
    assert stored(study, "carcasses", "count") == [(12,), (2,)]


@pytest.mark.parametrize(
    ("lacking", "words"),
    [
        ("window.isSecureContext = false; delete Navigator.prototype.serviceWorker", "it is not https"),
        ("IDBFactory.prototype.open = () => { throw new Error('denied') }", "does not let the site store"),
    ],
)
def test_a_browser_that_cannot_work_offline_says_so_and_still_sends(page, study, lacking, words):
    page.add_init_script(
        "Object.defineProperty(window, 'isSecureContext', { value: true, writable: true });" + lacking
    )
    new_sheet(page, "carcass")
    expect(page.get_by_text(words)).to_be_visible()
    key_in(page, "1010\n1\n\n12")
    submit(page)
    assert_counted_once(study)
