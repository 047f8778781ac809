"""Approving by key and in bulk, and two people on one sheet."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from estimators.runs.waiting import analyse_now
from studies.models import Sheet
from studies.services.sheets import save_sheet
from tests.browser.conftest import serious_accessibility_findings
from tests.browser.sheets.keying import (
    MALES,
    SHEETS,
    cell,
    expect_state,
    open_sheet,
    stored,
    submit,
    wait_for_grid,
)

JACKS = "Jack, no mark"


@pytest.fixture
def save(study, owner):
    def save_rows(*rows, sheet_id=None, day=10, **more):
        header, tables = {"date": f"2020-10-{day}", "reach": "1"}, {"carcasses": list(rows)}
        return save_sheet(
            study=study,
            user=owner,
            sheet_id=sheet_id or uuid4(),
            kind="carcass",
            header=header,
            rows=tables,
            **more,
        ).sheet

    return save_rows


def males(count):
    return {"sex": "male", "count": count}


def test_an_analyst_approves_by_one_key_and_in_bulk(open_page, owner, save):
    warned = save(males(1), {"tag": "77"}, day=11)
    *_, newest = (save(males(day), day=day) for day in (12, 13, 14))
    page = open_page(owner)
    open_sheet(page, newest.get_absolute_url())
    cell(page, MALES).fill("9")
    page.keyboard.press("F9")
    expect(page.get_by_text("Submit or discard your changes")).to_be_visible()
    page.keyboard.press("Control+z")
    expect_state(page, "On the server")
    page.keyboard.press("F9")
    expect(page.get_by_text("3 left to approve")).to_be_visible()
    expect(cell(page, MALES)).to_have_value("13")

    page.goto(SHEETS)
    page.get_by_role("button", name="Those with no warning").click()
    assert serious_accessibility_findings(page) == []
    page.get_by_role("button", name="Approve 2 sheets").click()
    expect(page.get_by_text("2 sheets approved")).to_be_visible()
    assert Sheet.objects.exclude(status="approved").get() == warned


def test_different_cells_are_merged_once_though_every_answer_is_lost_at_first(page, study, sheet, save):
    seen = set()

    def lose_first_answer(route):
        answer, body = route.fetch(), route.request.post_data
        route.fulfill(response=answer) if body in seen else route.abort()
        seen.add(body)

    open_sheet(page, sheet.get_absolute_url())
    save(males(13), {"tag": "77"}, sheet_id=sheet.id, replaces=1)
    page.context.route("**/save/", lose_first_answer)
    cell(page, JACKS).fill("2")
    for key in ("Control+Enter", "Control+s"):
        with page.expect_event("requestfailed"):
            page.keyboard.press(key)
    page.keyboard.press("Control+s")
    expect_state(page, "On the server")
    expect(page.get_by_text("both their changes and yours")).to_be_visible()
    expect(cell(page, MALES)).to_have_value("13")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert stored(study, "carcasses", "count", "tag") == [(13, None), (None, "77"), (2, None)]
    assert Sheet.objects.get().version == 3


def test_only_the_same_cell_is_asked_about(page, study, sheet, save):
    open_sheet(page, sheet.get_absolute_url())
    save(males(13), {"tag": "77"}, sheet_id=sheet.id, replaces=1)
    cell(page, MALES).fill("14")
    cell(page, JACKS).fill("2")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".merge legend")).to_have_text(["Male, no mark: Count (was 12)"])
    page.reload()
    wait_for_grid(page)
    expect(page.locator(".merge strong")).to_have_text(["13", "14"])
    assert serious_accessibility_findings(page) == []
    assert Sheet.objects.get().version == 2
    page.get_by_role("radio", name="Yours").check()
    page.get_by_role("button", name="Merge and submit").click()
    expect_state(page, "On the server")
    assert stored(study, "carcasses", "count", "tag") == [(14, None), (None, "77"), (2, None)]


def test_typing_goes_on_in_its_cell_through_the_merge_of_a_draft(page, study, save):
    line = {"tag": "71", "sex": "male", "notes": "under"}
    draft = save(line, submit=False)
    open_sheet(page, f"{draft.get_absolute_url()}#carcasses-1-notes")
    save({"tag": "70"}, line | {"sex": "female"}, sheet_id=draft.id, replaces=1, submit=False)
    page.keyboard.press("F2")
    page.keyboard.type(" a ")
    expect(page.get_by_text("both their changes and yours")).to_be_visible()
    page.keyboard.type("log")
    submit(page)
    assert stored(study, "carcasses", "tag", "sex", "notes") == [
        ("70", None, None),
        ("71", "female", "under a log"),
    ]


def test_a_draft_that_another_has_submitted_is_merged_into_a_correction_that_waits(page, study, save):
    draft = save(males(5), submit=False)
    open_sheet(page, draft.get_absolute_url())
    save(males(6), sheet_id=draft.id, replaces=1)
    cell(page, JACKS).fill("2")
    expect_state(page, "correction not submitted yet")
    expect(cell(page, MALES)).to_have_value("6")
    assert stored(study, "carcasses", "count") == [(6,)]


def test_sign_off_asks_for_an_acknowledgement(open_page, owner, study, save):
    save(males(1), {"tag": "77"})
    page = open_page(owner)
    page.goto(f"/studies/creek-2020/runs/{analyse_now(study).pk}/")
    expect(page.locator(".loose-ends summary")).to_have_text(["1 sheet not yet approved", "1 open warning"])
    page.get_by_label("Note").fill("Checked.")
    page.get_by_label("I have read what is left open").check()
    page.get_by_role("button", name="final").click()
    expect(page.get_by_text("sheets and rules are locked").first).to_be_visible()
    assert study.sign_offs.get().acknowledged


def test_a_key_pressed_just_as_a_merge_arrives_is_not_lost(page):
    page.goto("/device/")
    after = page.evaluate(
        """async () => {
            const outbox = await import("/static/js/sheets/offline/outbox.js");
            const fresh = outbox.freshRecord({ id: "x", content: "original", version: 1, status: "draft" });
            const before = { ...fresh, content: "mine", stamp: "1", outgoing: [{ name: "a", stamp: "1" }] };
            const current = { content: "theirs", version: 2, status: "submitted" };
            await outbox.replaced(before);
            const merged = await outbox.refused("x", before.outgoing[0], {}, { content: "both", current });
            const typed = await outbox.edited(before, { content: "mine, and a key" }, "2");
            await outbox.forgotten("x");
            return [merged, typed].map(({ content, saved, version }) => [content, saved, version]);
        }"""
    )
    assert after == [["both", "theirs", 2], ["mine, and a key", "original", 1]]
