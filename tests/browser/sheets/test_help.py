"""The guide for crews, with no connection."""

from playwright.sync_api import expect

from tests.browser.conftest import with_service_worker
from tests.browser.sheets.keying import go_offline, key_in, new_sheet


@with_service_worker
def test_help_opens_offline_and_the_sheet_is_still_there(page):
    go_offline(page)
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12\n")
    page.get_by_role("link", name="Help").click()
    expect(page.get_by_role("heading", name="With no connection")).to_be_in_viewport()
    expect(page.get_by_role("heading", name="Errors and warnings")).to_be_visible()
    page.get_by_role("link", name="Back to your sheets").click()
    expect(page.locator(".device-sheets")).to_contain_text("reach 1")
