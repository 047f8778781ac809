from uuid import uuid4

from playwright.sync_api import expect

from studies.models import SheetPhoto
from studies.services.photos import attach_photo
from tests.browser.conftest import (
    PHONE,
    scrolls_sideways,
    serious_accessibility_findings,
    with_service_worker,
)
from tests.browser.sheets.keying import (
    MALES,
    assert_counted_once,
    attach,
    cell,
    expect_state,
    go_offline,
    new_sheet,
    open_sheet,
    queue_a_sheet,
    submit,
)
from tests.pictures import picture, size_of


@with_service_worker
def test_a_photo_taken_offline_is_made_smaller_kept_and_sent_again_if_the_server_loses_it(page, study):
    go_offline(page)
    queue_a_sheet(page)
    attach(page, picture((4400, 4000), sideways=True))
    expect(page.get_by_text("Photo on this device")).to_be_visible()
    page.reload()
    expect(page.get_by_text("1 photo has not reached the server")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("Photo on the server")).to_be_visible()
    assert size_of(SheetPhoto.objects.get().jpeg) == (1818, 2000)
    assert_counted_once(study)

    SheetPhoto.objects.all().delete()
    with page.expect_response("**/photos/*-*/"):
        page.reload()
    assert SheetPhoto.objects.count() == 1


def test_neither_a_stalled_photo_nor_a_bad_file_holds_up_a_sheet(page, study):
    page.context.route("**/photos/*-*/", lambda route: None)
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    attach(page, b"not an image")
    expect(page.get_by_text("paper.jpg was not attached")).to_be_visible()
    with page.expect_request("**/photos/*-*/"):
        attach(page, picture())
    expect_state(page, "Draft saved on the server")
    cell(page, MALES).fill("12")
    submit(page)
    assert_counted_once(study)
    expect(page.get_by_text("Photo on this device")).to_be_visible()


def test_the_reviewer_sees_the_photos_beside_the_grid_and_can_remove_one(open_page, owner, lead, sheet):
    for size in ((900, 1200), (1200, 900)):
        attach_photo(sheet=sheet, user=lead, photo_id=uuid4(), upload=picture(size))
    page = open_page(owner)
    open_sheet(page, sheet.get_absolute_url())
    photo = page.get_by_role("img", name="Photo of the paper")
    expect(photo).to_have_js_property("naturalWidth", 900)
    grid = page.locator(".grid").bounding_box()
    assert photo.bounding_box()["x"] > grid["x"] + grid["width"]
    assert serious_accessibility_findings(page) == []
    page.get_by_role("button", name="Photo 2").click()
    expect(photo).to_have_js_property("naturalWidth", 1200)
    page.get_by_role("button", name="Turn", exact=True).click()
    assert photo.bounding_box()["height"] > photo.bounding_box()["width"]
    page.set_viewport_size(PHONE)
    assert not scrolls_sideways(page)
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove photo").click()
    expect(photo).to_have_js_property("naturalWidth", 900)
    assert SheetPhoto.objects.filter(removed_at=None).count() == 1


def test_a_wide_grid_stays_clear_of_its_photo(page):
    new_sheet(page, "tagging")
    attach(page, picture((900, 1200)))
    photo = page.get_by_role("img", name="Photo of the paper")
    expect(photo).to_have_js_property("naturalWidth", 900)
    page.get_by_role("button", name="All columns").first.click()
    rightmost = page.locator(".grid .cell").evaluate_all(
        "cells => Math.max(...cells.map(cell => cell.getBoundingClientRect().right))"
    )
    assert rightmost < photo.bounding_box()["x"]
