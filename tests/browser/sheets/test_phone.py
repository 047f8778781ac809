"""Correcting a sheet with a finger."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from studies.services.own_form import add_column
from studies.services.sheets import save_sheet
from tests.browser.conftest import PHONE, scrolls_sideways, serious_accessibility_findings
from tests.browser.sheets.keying import MALES, SHEETS, cell, key_in, new_sheet, open_sheet, stored, submit

LINE = "line 1 of Tagged carcasses and other lines"
# As on a real phone, the keyboard covers the page and only the visual viewport shrinks.
RAISE_KEYBOARD = """() => {
    Object.defineProperty(visualViewport, "height", { value: innerHeight - 380 });
    visualViewport.dispatchEvent(new Event("resize"));
}"""
IS_CLEAR = """() => {
    const bar = document.querySelector(".sheet-bar").getBoundingClientRect();
    const floor = Math.min(visualViewport.height, bar.top);
    const parts = [document.activeElement, document.querySelector(".grid .choices")].filter(Boolean);
    const boxes = parts.map((part) => part.getBoundingClientRect());
    return boxes.every(({ top, bottom }) => top >= 0 && bottom <= floor);
}"""


@pytest.fixture
def page(open_page, lead):
    return open_page(lead, viewport=PHONE, has_touch=True, is_mobile=True)


def test_a_tap_selects_any_cell_and_a_date_has_a_calendar(page, study, owner):
    add_column(study=study, user=owner, table="carcasses", label="Frozen", kind="date")
    study.refresh_from_db()
    header = {"date": "2020-10-10", "reach": "1", "crew": "Crew A and friends", "start_time": "09:30"}
    rows = [{"sex": "male", "count": 30}, {"tag": "123456", "length_cm": 61.5, "frozen": "2020-10-11"}]
    saved = save_sheet(
        study=study, user=owner, sheet_id=uuid4(), kind="carcass", header=header, rows={"carcasses": rows}
    )
    open_sheet(page, f"{SHEETS}{saved.sheet.id}/")
    retyped = {
        "Date": "1012", "Crew": "Crew B", "Start time": "1015", f"Tag, {LINE}": "77",
        f"Length (cm), {LINE}": "59", f"Frozen, {LINE}": "1013", MALES: "32",
    }  # fmt: skip
    # The last is tapped again while it still has the focus.
    for label, text in (*retyped.items(), (MALES, "31")):
        cell(page, label).tap()
        key_in(page, text)
        expect(cell(page, label)).to_have_value(text)
    cell(page, "Crew").tap()
    cell(page, "Crew").tap()
    key_in(page, "2")
    expect(cell(page, "Crew")).to_have_value("Crew B2")

    cell(page, f"Frozen, {LINE}").tap()
    in_header, on_line = page.get_by_label("Choose from a calendar").all()
    on_line.fill("2020-10-15")
    in_header.dispatch_event("pointerdown")
    expect(in_header).to_have_value("2020-10-12")
    in_header.fill("2020-10-14")
    expect(page.get_by_text("Wednesday 14 Oct 2020")).to_be_visible()
    cell(page, f"Tag, {LINE}").tap()
    page.get_by_role("button", name="not read").tap()
    assert not scrolls_sideways(page)
    assert serious_accessibility_findings(page) == []
    submit(page)
    assert [str(day) for (day,) in stored(study, "carcasses", "date")] == ["2020-10-14"] * 2
    assert stored(study, "carcasses", "count", "tag", "length_cm") == [(31, None, None), (None, "?", 59)]
    assert str(stored(study, "carcasses", "frozen")[1][0]) == "2020-10-15"


def test_the_cell_and_its_buttons_stay_clear_of_the_bar_and_the_keyboard(page, study):
    new_sheet(page, "tagging", "?date=2020-10-01&place=A")
    cell(page, "Tag, line 1 of Fish tagged").tap()
    for keys in ("0981\tm61\n", "f55\n"):
        key_in(page, keys)
        page.wait_for_function(IS_CLEAR)
    page.get_by_role("button", name="jack", exact=True).tap()
    page.evaluate(RAISE_KEYBOARD)
    page.wait_for_function(IS_CLEAR)
    key_in(page, "40\t")
    page.wait_for_function(IS_CLEAR)
    expect(page.locator(".grid .choices button")).to_have_text(["1 vigorous", "2 sluggish", "3 ventilated"])
    page.get_by_role("button", name="2 sluggish").tap()
    submit(page)
    assert stored(study, "releases", "tag", "sex", "length_cm", "condition")[2] == ("0983", "jack", 40, 2)
