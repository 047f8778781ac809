"""A study's own form, from Set-up to the grid."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from studies.services.own_form import update_form
from studies.services.sheets import save_sheet
from tests.browser.conftest import (
    PHONE,
    scrolls_sideways,
    serious_accessibility_findings,
    with_service_worker,
)
from tests.browser.sheets.keying import (
    cell,
    expect_state,
    go_offline,
    key_in,
    new_sheet,
    open_sheet,
    paste,
    stored,
    strip,
    submit,
)


@pytest.fixture
def change(study, owner):
    return lambda **keys: update_form(study=study, user=owner, change=lambda form: keys)


def own(name, kind="text", table="releases", **more):
    return {"table": table, "name": name, "label": name.title(), "kind": kind, **more}


def test_an_analyst_adds_and_moves_a_column_and_a_fish_still_takes_eight_keys(
    open_page, owner, study, change
):
    change(length_unit="mm")
    page = open_page(owner)
    page.goto("/studies/creek-2020/setup/sheets/")
    page.get_by_role("link", name="Add a column").nth(2).click()
    page.get_by_label("Heading").fill("Bank")
    page.get_by_label("Holds").select_option("choice")
    page.get_by_label("Choices").fill("Left\nRight")
    page.get_by_role("button", name="Save").click()
    lines = page.get_by_role("table", name="Lines: tag releases")
    for label in ("Method", "Secondary mark", "Scars"):
        lines.get_by_label(f"{label}, on the sheet").select_option("hidden")
    for _ in range(5):
        lines.get_by_label("Move Bank up").click()
    lines.get_by_label("Condition starts with").select_option("1")
    page.get_by_label("Crew starts with").fill("Crew B")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert not serious_accessibility_findings(page)
    page.set_viewport_size(PHONE)
    assert not scrolls_sideways(page)

    page = open_page(owner)
    new_sheet(page, "tagging")
    key_in(page, "1001\nA\n\n4\n0981\t")
    assert key_in(page, "ml635\nfr580\t2\n") <= 2 * 8
    expect(cell(page, "Length (mm), line 1 of Fish tagged")).to_have_value("635")
    submit(page)
    study.refresh_from_db()
    assert stored(study, "releases", "tag", "bank", "length_cm", "condition", "crew") == [
        ("0981", "Left", 63.5, 1, "Crew B"),
        ("0982", "Right", 58, 2, "Crew B"),
    ]


@with_service_worker
def test_a_sheet_keyed_offline_arrives_whole_after_the_form_has_changed(page, study, change):
    columns = [
        own("vial", table="samples"),
        own("bank", "choice", "samples", choices=["Left", "Lower"]),
        own("sent", "date", "samples"),
        own("raining", "flag", "samples", in_header=True),
    ]
    layout = {"table": "samples", "shown": ["age", "length_cm"]}
    change(columns=columns, layouts=[layout], length_unit="mm")
    go_offline(page)
    new_sheet(page, "samples")
    key_in(page, "1010\n1\n\ny\n1.2\t635\t7\tlow\t1102\n")
    paste(page, "4(2)\t580\nR.2\t\n1m\t\n53\t\n4.2\t\nR\t610\n")
    page.keyboard.press("Control+Enter")
    expect(strip(page)).to_contain_text("waiting to be sent")

    change(columns=[columns[0] | {"kind": "whole", "label": "Tube"}, columns[3]], length_unit="cm")
    page.context.set_offline(False)
    expect_state(page, "On the server")
    first, *others = stored(study, "samples", "age", "length_cm", "vial", "bank", "sent", "raining")
    assert (*first[:4], str(first[4]), first[5]) == ("4_2", 63.5, 7, "Lower", "2020-11-02", True)
    assert [row[:2] for row in others] == [
        *(("4_2", 58), ("2M", None), ("1M", None), ("5_3", None), ("4_2", None), (None, 61))
    ]


def test_a_correction_keeps_a_removed_column_and_can_clear_another(page, study, lead, change):
    columns = [own(name, table="live_counts", in_header=True) for name in ("weather", "boat")]
    change(columns=columns)
    header = {"date": "2020-10-10", "reach": "1", "weather": "rain", "boat": "red"}
    rows = {"live_counts": [{"count": 40}]}
    sheet = save_sheet(
        study=study, user=lead, sheet_id=uuid4(), kind="live_count", header=header, rows=rows
    ).sheet
    change(columns=columns[:1])

    open_sheet(page, sheet.get_absolute_url())
    expect(cell(page, "Boat")).to_be_hidden()
    cell(page, "Weather").fill("")
    page.get_by_role("button", name="Add start time").click()
    key_in(page, "930\n1415\ngood\nlow\n90\n80%\n")
    submit(page)
    names = ("weather", "boat", "start_time", "end_time", "visibility", "coverage_pct", "observer_efficiency")
    assert stored(study, "live_counts", *names) == [(None, "red", "09:30", "14:15", "good", 90, 0.8)]
