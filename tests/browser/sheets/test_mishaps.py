"""Ways in which a sheet could be lost, doubled or changed without a word."""

import datetime

from django.utils import timezone
from playwright.sync_api import expect

from studies.models import Sheet
from studies.services.sheets_review import delete_sheet, restore_sheet, return_sheet
from studies.services.tables import replace_table
from tests.browser.conftest import with_service_worker
from tests.browser.sheets.keying import (
    MALES,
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

FULL_DISK = """
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (...given) {
        put.apply(this, given);
        if (!window.spaceFreed) this.transaction.abort();
    };"""
# Keeps the outbox busy until `window.diskReady` is set.
SLOW_DISK = """() => new Promise((started) => {
    const { owner } = document.getElementById("queue-status").dataset;
    indexedDB.open(`escapement-${owner}`).onsuccess = ({ target }) => {
        const store = target.result.transaction("sheets", "readwrite").objectStore("sheets");
        const spin = () => window.diskReady || (store.count().onsuccess = spin);
        spin();
        started();
    };
})"""
ASKS_BEFORE_LEAVING = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"


def hold_next_save(page):
    """It waits in the list that is returned, until the test lets it go on."""
    held = []
    page.context.route("**/save/", lambda route: held.append(route), times=1)
    return held


def test_with_a_full_disk_sheets_still_open_and_go_up(page, study):
    page.add_init_script(FULL_DISK)
    new_sheet(page, "carcass")
    page.context.set_offline(True)
    key_in(page, "1010\n1\n\n12")
    page.keyboard.press("Control+Shift+Enter")
    expect(strip(page)).to_contain_text("could not store")
    assert page.evaluate(ASKS_BEFORE_LEAVING)
    page.context.set_offline(False)
    expect(strip(page)).to_be_hidden()
    assert not page.evaluate(ASKS_BEFORE_LEAVING)
    assert_counted_once(study)

    page.context.route("**/save/", lambda route: route.abort())
    key_in(page, "3")
    expect_state(page, "Only on this page")
    page.evaluate("window.spaceFreed = true")
    key_in(page, "4")
    expect_state(page, "On this device")
    page.reload()
    expect(cell(page, MALES)).to_have_value("34")


def test_keys_typed_straight_after_submit_and_next_go_on_the_next_sheet(page, study):
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12")
    page.evaluate(SLOW_DISK)
    page.keyboard.press("Control+Shift+Enter")
    key_in(page, "34")
    assert page.evaluate(ASKS_BEFORE_LEAVING)
    page.evaluate("window.diskReady = true")
    expect(cell(page, MALES)).to_have_value("34")
    submit(page)
    expect(strip(page)).to_be_hidden()
    assert stored(study, "carcasses", "reach", "count") == [("1", 12), ("2", 34)]


def test_a_sheet_outlasts_server_faults_a_proxys_page_and_a_lost_csrf_cookie(page, study):
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12")
    for status, words in ((500, "with an error"), (200, "No connection"), (503, "with an error")):
        page.context.route("**/save/", lambda route, _, code=status: route.fulfill(status=code, body="<p>"))
        page.keyboard.press("Control+Enter")
        expect(strip(page)).to_contain_text(words)
    page.context.clear_cookies(name="csrftoken")
    page.context.unroute_all(behavior="wait")
    submit(page)
    assert_counted_once(study)


def test_an_edit_made_while_a_submission_is_under_way_waits_as_a_correction(page, study, sheet):
    open_sheet(page, sheet.get_absolute_url())
    held = hold_next_save(page)
    cell(page, MALES).fill("13")
    with page.expect_request("**/save/"):
        page.keyboard.press("Control+Enter")
    expect(strip(page)).to_be_visible()
    cell(page, MALES).fill("14")
    expect_state(page, "correction not submitted yet")
    held.pop().continue_()
    expect(strip(page)).to_be_hidden()
    expect_state(page, "correction not submitted yet")
    expect(cell(page, MALES)).to_have_value("14")
    assert_counted_once(study, males=13)


def test_discarding_a_correction_keeps_the_submission_that_waits_beneath_it(page, study):
    page.context.route("**/save/", lambda route: route.abort())
    queue_a_sheet(page)
    cell(page, MALES).fill("99")
    expect_state(page, "correction not submitted yet")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").click()
    expect(cell(page, MALES)).to_have_value("12")
    page.context.unroute_all(behavior="wait")
    page.keyboard.press("Control+s")
    expect_state(page, "On the server")
    assert_counted_once(study)


def test_a_sheet_discarded_while_another_is_going_up_is_not_sent(page, study):
    new_sheet(page, "carcass")
    page.context.set_offline(True)
    key_in(page, "1010\n1\n\n12")
    page.keyboard.press("Control+Shift+Enter")
    expect(cell(page, "Reach")).to_have_value("2")
    key_in(page, "34")
    page.keyboard.press("Control+Enter")
    expect(strip(page)).to_contain_text("2 sheets have not reached the server. No connection")
    held = hold_next_save(page)
    with page.expect_request("**/save/"):
        page.context.set_offline(False)
    other_tab = page.context.new_page()
    open_sheet(other_tab, page.url)
    other_tab.once("dialog", lambda dialog: dialog.accept())
    with other_tab.expect_navigation():
        other_tab.get_by_role("button", name="Discard").click()
    held.pop().continue_()
    expect(strip(page)).to_be_hidden()
    expect(page.get_by_role("button", name="Submit", exact=True)).to_be_visible()
    assert_counted_once(study)


@with_service_worker
def test_a_sheet_stays_with_its_reach_when_the_codes_change(page, study):
    go_offline(page)
    queue_a_sheet(page)
    reach = study.reaches.get(code="1")
    swapped = [{"code": "2"}, {"code": "1"}]
    replace_table(study=study, user=None, table="reaches", rows=swapped, renamed={"2": "1", "1": "2"})
    page.context.set_offline(False)
    expect_state(page, "On the server")
    assert Sheet.objects.get().reach == reach

    cell(page, MALES).fill("13")
    expect_state(page, "correction not submitted yet")
    page.reload()
    wait_for_grid(page)
    expect(cell(page, "Reach")).to_have_value("2")
    submit(page)
    assert stored(study, "carcasses", "reach", "count") == [("2", 13)]


def test_today_is_the_crews_today(open_page, lead, study, settings):
    settings.TIME_ZONE = "Etc/GMT+12"
    page = open_page(lead, timezone_id="Pacific/Kiritimati")
    today = timezone.localdate(timezone=datetime.timezone(datetime.timedelta(hours=14)))
    new_sheet(page, "carcass")
    key_in(page, f"{today}\n1\n\n12")
    submit(page)
    assert Sheet.objects.get().date == today


def test_a_restored_sheet_does_not_take_edits_that_were_never_submitted(page, owner, study, sheet):
    open_sheet(page, sheet.get_absolute_url())
    delete_sheet(sheet=sheet, user=owner)
    cell(page, MALES).fill("14")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".conflict")).to_be_visible()
    cell(page, MALES).fill("1")
    expect_state(page, "changed by someone else")
    restore_sheet(sheet=sheet, user=owner)
    return_sheet(sheet=sheet, user=owner, comment="The paper says 21.")
    page.reload()
    expect_state(page, "correction not submitted yet")
    expect(page.get_by_text("The paper says 21.")).to_be_visible()
    assert_counted_once(study)


@with_service_worker
def test_the_offline_page_of_an_earlier_release_is_replaced(page):
    go_offline(page)
    page.context.set_offline(False)
    page.evaluate(
        """async () => {
            const cache = await caches.open("shell");
            const headers = new Headers((await cache.match("/device/", { ignoreVary: true })).headers);
            headers.set("X-Edition", "earlier");
            await cache.put("/device/", new Response("An earlier release", { headers }));
        }"""
    )
    go_offline(page)
    page.goto("/")
    expect(page.get_by_role("heading", name="Sheets on this device")).to_be_visible()


def test_a_typed_reach_code_and_a_january_date_mean_what_the_paper_does(page, study):
    codes = ["1", "2", "10", "11", "LR"]
    replace_table(study=study, user=None, table="reaches", rows=[{"code": code} for code in codes])
    page.clock.set_fixed_time("2021-01-20T12:00:00")
    new_sheet(page, "carcass")
    key_in(page, "0105\n")
    expect(cell(page, "Date")).to_have_value("2021-01-05")
    for code in ("11", "2", "1", "lr", "10"):
        cell(page, "Reach").focus()
        key_in(page, f"{code}\n")
        expect(cell(page, "Reach")).to_have_value(code.upper())
