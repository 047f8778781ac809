from playwright.sync_api import expect

from studies.models import Role, Sheet
from studies.services.sheets_review import delete_sheet
from tests.browser.conftest import serious_accessibility_findings
from tests.browser.sheets.keying import (
    MALES,
    SHEETS,
    cell,
    expect_state,
    key_in,
    new_sheet,
    open_sheet,
    stored,
    strip,
    submit,
)


def test_a_double_click_makes_one_sheet(page, study):
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12")
    page.get_by_role("button", name="Submit", exact=True).dblclick()
    page.keyboard.press("Control+Enter")
    submit(page)
    assert stored(study, "carcasses", "count") == [(12,)]
    assert Sheet.objects.get().changes.exclude(action="drafted").count() == 1


def test_a_correction_to_a_deleted_sheet_can_become_a_new_sheet(page, owner, study, sheet):
    open_sheet(page, sheet.get_absolute_url())
    cell(page, MALES).fill("14")
    delete_sheet(sheet=sheet, user=owner)
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Keep mine as a new sheet").click()
    expect(strip(page)).to_be_hidden()
    submit(page)
    assert stored(study, "carcasses", "count") == [(14,)]


def test_a_correction_waits_on_the_device_until_it_is_submitted_or_discarded(page, study, sheet):
    open_sheet(page, sheet.get_absolute_url())
    cell(page, MALES).fill("99")
    expect_state(page, "correction not submitted yet")
    page.goto(SHEETS)
    strip(page).get_by_role("link", name="Carcass survey").click()
    expect(cell(page, MALES)).to_have_value("99")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").click()
    expect(cell(page, MALES)).to_have_value("12")
    assert (stored(study, "carcasses", "count"), Sheet.objects.get().version) == ([(12,)], 1)


def test_a_sheet_is_returned_corrected_approved_deleted_and_restored(
    page, open_page, make_user, study, sheet
):
    analyst = open_page(make_user("analyst", study, Role.ANALYST))
    open_sheet(analyst, sheet.get_absolute_url())
    analyst.get_by_label("What to look at again").fill("The paper says 21.")
    analyst.get_by_role("button", name="Return to the crew").click()
    expect(analyst.get_by_text("It still counts")).to_be_visible()

    open_sheet(page, sheet.get_absolute_url())
    expect(page.get_by_text("The paper says 21.")).to_be_visible()
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)
    cell(page, MALES).fill("21")
    submit(page)

    analyst.get_by_role("button", name="Approve", exact=True).click()
    expect(analyst.get_by_text("has changed since you opened it")).to_be_visible()
    analyst.get_by_role("button", name="Approve", exact=True).click()
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Approved")
    analyst.once("dialog", lambda dialog: dialog.accept())
    analyst.get_by_role("button", name="Delete this sheet").click()
    expect(cell(analyst, MALES)).not_to_be_editable()
    analyst.get_by_role("button", name="Restore this sheet").click()
    expect(analyst.get_by_text("The sheet is restored")).to_be_visible()
    analyst.get_by_role("link", name="History").click()
    expect(analyst.locator(".change mark")).to_have_text(["12", "21"])
    assert serious_accessibility_findings(analyst) == []
    assert stored(study, "carcasses", "count") == [(21,)]


def test_a_viewer_can_read_a_sheet_but_not_change_it(open_page, make_user, study, sheet):
    page = open_page(make_user("viewer", study))
    open_sheet(page, sheet.get_absolute_url())
    cell(page, MALES).focus()
    key_in(page, "7↓\tm")
    expect(page.locator(".totals")).to_contain_text("Total 12")
    expect(page.get_by_role("button")).to_have_count(0)
