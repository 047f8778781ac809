"""What is typed means what the crew lead meant, or is questioned."""

from playwright.sync_api import expect

from studies.services.importing import add_rows
from tests.browser.conftest import serious_accessibility_findings
from tests.browser.sheets.keying import SHEETS, cell, key_in, new_sheet, stored, submit
from tests.seasons import make_contents
from tests.studies.sheets.awkward import on

TAGGED = "Tagged carcasses and other lines"
DAYS_MEANT = """async (texts) => {
    const { daysMeant } = await import("/static/js/sheets/grid/dates.js");
    return Object.fromEntries(texts.map((text) => [text, daysMeant(text, 2020)]));
}"""
OCTOBER_13 = (
    "1013", "10/13", "13/10", "20201013", "2020-10-13", "2020/10/13", "10/13/2020", "13.10.2020", "10/13/20",
    "Oct 13", "oct13", "13 Oct", "13-Oct-20", "October 13th, 2020", "2020 Oct 13",
)  # fmt: skip
NO_DAY = ("1310", "Oct", "Ju 3", "Oct 32", "13/13/2020", "10/13/85", "Oct 1 2 3", "10/13/2020/1", "13", "")


def test_dates_are_read_in_any_plain_form_and_a_far_one_is_doubted(page, study):
    counts = on("2020-10-01", "1", {"count": 5}) + on("2020-10-08", "1", {"count": 9})
    add_rows(
        study=study, user=None, tables={"live_counts": make_contents(live_counts=counts).rows("live_counts")}
    )
    page.clock.set_fixed_time("2020-12-20T12:00:00")
    new_sheet(page, "carcass", "?place=1")
    expect(
        page.get_by_text("73 days after the rest of the season (1 Oct 2020 to 8 Oct 2020)")
    ).to_be_visible()
    key_in(page, "0112\n")
    expect(page.get_by_text("263 days before the rest of the season")).to_be_visible()
    cell(page, "Date").click()
    key_in(page, "10/11/2020\n")
    expect(page.get_by_role("button", name="Use 10 Nov 2020")).to_be_visible()
    page.get_by_role("button", name="Use 11 Oct 2020").click()
    expect(cell(page, "Date")).to_have_value("2020-10-11")
    key_in(page, "Oct 2\n\n\n7")
    expect(page.locator(".issue")).to_have_count(0)
    submit(page)
    assert [str(day) for (day,) in stored(study, "carcasses", "date")] == ["2020-10-02"]
    meant = (
        {text: ["2020-10-13"] for text in OCTOBER_13}
        | {text: [] for text in NO_DAY}
        | {"10/10/2020": ["2020-10-10"]}
    )
    assert page.evaluate(DAYS_MEANT, list(meant)) == meant


def test_a_suggested_tag_is_typed_tabbed_past_or_passed_over(page, study):
    typed = {
        "0981\tm61.5\t1": ("0981", "male", 61.5, 1),
        "f55\t2": ("0982", "female", 55, 2),
        "0990\tm62\t1": ("0990", "male", 62, 1),
        "\tj40": ("0991", "jack", 40, None),
        "female\t56": ("0992", "female", 56, None),
        "Y-7\tm63": ("Y-7", "male", 63, None),
        # Tags that begin with the key of a sex.
        "M-17\tf57": ("M-17", "female", 57, None),
        "F0043\tm64": ("F0043", "male", 64, None),
        "f58\t1": ("F0044", "female", 58, 1),
        "M1001\tm65": ("M1001", "male", 65, None),
        "F-43\tf59": ("F-43", "female", 59, None),
        "F44\tm66": ("F44", "male", 66, None),
        "f60\t3": ("F45", "female", 60, 3),
    }
    new_sheet(page, "tagging", "?date=2020-10-01&place=A")
    key_in(page, "↓↓" + "\n".join(typed) + "\n")
    expect(page.locator(".cell-help")).to_contain_text("go straight to the sex to take F46")
    page.keyboard.press("F2")
    key_in(page, "F61\tm")
    submit(page)
    assert stored(study, "releases", "tag", "sex", "length_cm", "condition") == [
        *typed.values(),
        ("F61", "male", None, None),
    ]


def test_spawning_scores_unread_tags_and_codes_in_words(page, study):
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    key_in(page, "↓↓?\tf\t\t10\n")
    spawned = cell(page, f"Spawned (%), line 1 of {TAGGED}")
    expect(spawned).to_have_value("10")
    expect(page.get_by_role("alert")).to_contain_text("Use one of: 0, 50, 100.")
    spawned.click()
    key_in(page, "100\n?\tm\t\t5\n\tf\t\t1x\n")
    expect(page.get_by_role("alert")).to_contain_text("Use one of: none, tag, secondary mark only, unknown.")
    mark = cell(page, f"Mark, line 3 of {TAGGED}")
    mark.click()
    key_in(page, "s")
    expect(mark).to_have_value("secondary mark only")
    expect(page.locator(".issue")).to_have_text(
        ["Only females are scored for spawning, and this is a male. Check both cells. Accept"]
    )
    expect(page.locator(".look-up")).to_have_text(["Tagged, number not read"] * 2 + [""] * 2)
    assert serious_accessibility_findings(page) == []
    submit(page)
    assert stored(study, "carcasses", "tag", "spawned_pct", "mark") == [
        ("?", 100, "tag"), ("?", 50, "tag"), (None, 100, "secondary_only"),
    ]  # fmt: skip
    page.get_by_role("link", name="History").click()
    expect(page.locator("main")).to_contain_text("secondary mark only")
    page.goto(f"{SHEETS}blank/tagging/")
    expect(page.locator(".paper")).to_contain_text("1 vigorous, 2 sluggish, 3 ventilated")
    assert "2\N{NO-BREAK SPACE}sluggish" in page.locator(".paper").text_content()
    expect(page.locator(".paper")).to_contain_text("standard, low stress")
