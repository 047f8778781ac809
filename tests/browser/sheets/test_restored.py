"""The server is restored from a backup that is older than what a device has sent."""

from uuid import uuid4

import pytest
from django.core import serializers
from django.db import transaction
from playwright.sync_api import expect

from studies.models import Carcass, Role, Sheet, SheetChange, Study
from studies.services.sheets import save_sheet
from studies.services.sheets_review import delete_sheet
from tests.browser.sheets.keying import (
    MALES,
    SHEETS,
    assert_counted_once,
    cell,
    expect_state,
    key_in,
    new_sheet,
    open_sheet,
    stored,
    strip,
    submit,
)

A_FORTNIGHT_LATER = "{ const now = Date.now; Date.now = () => now() + 15 * 86_400_000 }"


@pytest.fixture
def back_up(study):
    """Returns the function that restores. Sessions are left, which spares each test a sign-in."""

    def take():
        rows = [row for model in (Study, Sheet, SheetChange, Carcass) for row in model.objects.all()]
        backup = serializers.serialize("python", rows)

        @transaction.atomic
        def restore():
            Sheet.objects.all().delete()
            for row in serializers.deserialize("python", backup):
                row.save()

        return restore

    return take


def key_a_sheet(page):
    new_sheet(page, "carcass")
    key_in(page, "1010\n1\n\n12")
    submit(page)


def correct(page, sheet, males):
    open_sheet(page, sheet.get_absolute_url())
    cell(page, MALES).fill(males)
    submit(page)


def save_elsewhere(study, user, males, **options):
    header, rows = {"date": "2020-10-10", "reach": "1"}, {"carcasses": [{"sex": "male", "count": males}]}
    save_sheet(study=study, user=user, kind="carcass", header=header, rows=rows, **options)


def sync(page):
    """Opens the device's list, and waits for a whole round of checking and sending."""
    page.goto("/device/")
    page.evaluate(
        """async () => {
            const { send, sender } = await import("/static/js/sheets/offline/sender.js");
            for (const round of [1, 2])
                await new Promise((settled) => {
                    sender.addEventListener("settled", settled);
                    send();
                });
        }"""
    )


def test_a_lost_sheet_goes_up_again_once_however_old_and_from_however_many_tabs(page, study, back_up):
    restore = back_up()
    key_a_sheet(page)
    address = page.url
    page.goto("about:blank")
    restore()

    page.context.add_init_script(A_FORTNIGHT_LATER)
    page.context.new_page().goto(SHEETS)
    sync(page)
    assert_counted_once(study)
    expect(page.get_by_text("on the server", exact=True)).to_be_visible()
    assert page.request.get(address).ok

    page.context.add_init_script(A_FORTNIGHT_LATER)
    sync(page)
    assert Sheet.objects.get().version == 1
    expect(page.get_by_role("link", name="Carcass survey, ")).to_have_count(0)


def test_a_lost_correction_goes_up_again_and_an_unsubmitted_one_still_waits(page, study, sheet, back_up):
    restore = back_up()
    correct(page, sheet, "13")
    cell(page, MALES).fill("14")
    expect_state(page, "correction not submitted yet")
    page.goto("about:blank")
    restore()

    sync(page)
    assert_counted_once(study, males=13)
    open_sheet(page, sheet.get_absolute_url())
    expect(cell(page, MALES)).to_have_value("14")
    submit(page)
    assert_counted_once(study, males=14)


def test_a_correction_made_since_the_restore_is_not_overwritten(page, study, owner, sheet, back_up):
    restore = back_up()
    correct(page, sheet, "13")
    page.goto("about:blank")
    restore()
    save_elsewhere(study, owner, 21, sheet_id=sheet.id, replaces=1)

    open_sheet(page, sheet.get_absolute_url())
    expect(page.locator(".conflict")).to_be_visible()
    assert_counted_once(study, males=21)
    page.get_by_role("button", name="Replace it with mine").click()
    expect_state(page, "On the server")
    assert_counted_once(study, males=13)


def test_two_devices_with_the_same_correction_put_it_back_without_a_question(
    page, open_page, make_user, study, sheet, back_up
):
    restore, other = back_up(), open_page(make_user("second", study, Role.CREW_LEAD))
    correct(page, sheet, "13")
    open_sheet(other, sheet.get_absolute_url())
    sync(other)
    restore()

    for device in (page, other):
        sync(device)
        expect(device.get_by_text("on the server", exact=True)).to_be_visible()
    assert_counted_once(study, males=13)
    assert Sheet.objects.get().version == 2


@pytest.mark.parametrize("deleted", ["before the restore", "after it"])
def test_a_deleted_sheet_stays_deleted(page, study, owner, back_up, deleted):
    restore = back_up()
    key_a_sheet(page)
    if deleted == "after it":
        restore = back_up()
        correct(page, Sheet.objects.get(), "13")
        page.goto("about:blank")
        restore()
    delete_sheet(sheet=Sheet.objects.get(), user=owner)
    sync(page)
    if deleted == "before the restore":
        restore()

    sync(page)
    assert stored(study, "carcasses", "count") == []
    expect(page.locator(".device-sheets .badge")).to_have_text(["Deleted"] if deleted == "after it" else [])


def test_a_lost_sheet_that_someone_has_keyed_again_is_a_question(page, study, owner, back_up):
    restore = back_up()
    key_a_sheet(page)
    page.goto("about:blank")
    restore()
    save_elsewhere(study, owner, 12, sheet_id=uuid4())

    sync(page)
    expect(strip(page)).to_contain_text("no longer on the server")
    strip(page).get_by_role("link", name="Carcass survey").click()
    expect(page.get_by_text("may be a repeat")).to_be_visible()
    assert_counted_once(study)
    submit(page)
    assert stored(study, "carcasses", "count") == [(12,), (12,)]


def test_the_sheets_of_a_study_that_has_gone_are_kept_but_not_sent_to_a_namesake(
    page, study, lead, make_study
):
    key_a_sheet(page)
    study.sheets.all().delete()
    study.delete()
    sync(page)
    expect(page.get_by_text("its study is gone from the server")).to_be_visible()

    make_study().memberships.create(user=lead, role=Role.CREW_LEAD)
    sync(page)
    expect(strip(page)).to_contain_text("no longer on the server")
    assert not Sheet.objects.exists()
