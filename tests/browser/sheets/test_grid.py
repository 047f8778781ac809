from uuid import uuid4

from playwright.sync_api import expect

from studies.models import Sheet
from studies.services.sheets import save_sheet
from tests.browser.conftest import PHONE, scrolls_sideways, serious_accessibility_findings
from tests.browser.sheets.keying import (
    SHEETS,
    cell,
    expect_state,
    key_in,
    new_sheet,
    paste,
    stored,
    submit,
    wait_for_grid,
)

TAGGED = "Tagged carcasses and other lines"


def release(study, *tags):
    header, rows = (
        {"date": "2020-10-01", "site": "A"},
        {"releases": [{"tag": tag, "sex": "male"} for tag in tags]},
    )
    save_sheet(study=study, user=None, sheet_id=uuid4(), kind="tagging", header=header, rows=rows)


def test_sixty_fish_take_at_most_eight_keystrokes_each(page, study):
    fish = [(f"{981 + n:04}", ("male", "female", "jack")[n % 3], 50.5 + n % 20, 1 + n % 2) for n in range(60)]
    new_sheet(page, "tagging")
    key_in(page, "1001\nA\nCrew A\n4\n0981\t")
    keystrokes = key_in(page, "".join(f"{sex[0]}{cm}\t{condition}\n" for _, sex, cm, condition in fish))
    expect(page.locator(".totals")).to_have_text("Males 20 Females 20 Jacks 20 Total 60")
    line, bar = page.locator(".line:focus-within").bounding_box(), page.locator(".sheet-bar").bounding_box()
    assert 0 < line["y"] < bar["y"] - line["height"]
    submit(page)
    assert keystrokes <= 8 * 60
    assert stored(study, "releases", "tag", "sex", "length_cm", "condition") == fish
    assert stored(study, "effort", "sets", "crew") == [(4, "Crew A")]


def test_a_code_can_be_one_key_a_whole_word_or_followed_by_tab(page, study):
    new_sheet(page, "tagging", "?date=2020-10-01&place=A")
    key_in(page, "\n\n\n\n1\tm61\t2lynh\nfemale\t62\t1standard\nj\t40,5\n")
    submit(page)
    assert stored(
        study, "releases", "sex", "length_cm", "condition", "method", "secondary_mark", "scars"
    ) == [
        ("male", 61, 2, "low_stress", True, "net+hook"),
        ("female", 62, 1, "standard", True, None),
        ("jack", 40.5, None, "standard", True, None),
    ]


def test_a_run_of_tags_undo_and_removing_a_line(page, study):
    release(study, "A097")
    new_sheet(page, "tagging", "?date=2020-10-02&place=A")
    page.keyboard.press("Alt+r")
    expect(page.get_by_label("First tag")).to_have_value("A098")
    key_in(page, "\tA101\nm60\nf55\nf77")
    page.keyboard.press("Control+z")
    expect(cell(page, "Length (cm), line 3 of Fish tagged")).to_have_value("")
    key_in(page, "57\n")
    page.keyboard.press("Control+Delete")
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+y")
    # A line that was started and rubbed out again is not a fish.
    key_in(page, "m")
    page.keyboard.press("Backspace")
    submit(page)
    assert stored(study, "releases", "tag", "sex", "length_cm")[1:] == [
        ("A098", "male", 60), ("A099", "female", 55), ("A100", "female", 57),
    ]  # fmt: skip


def test_a_pool_tally_is_keyed_on_a_line_with_all_columns(page, study):
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    key_in(page, "↓↓")
    page.keyboard.press("Alt+c")
    key_in(page, "\tm\t\t\tn\t\tp\t\t30")
    submit(page)
    assert stored(study, "carcasses", "sex", "mark", "method", "count") == [("male", "none", "pool", 30)]


def test_errors_block_and_take_the_focus(page):
    new_sheet(page, "resurvey")
    key_in(page, "21000101\n1\n\n5\n6\n-1\nx")
    page.keyboard.press("Control+Enter")
    for words in ("has not come yet", "more tags than carcasses", "cannot be negative", "not a number"):
        expect(page.get_by_role("alert").filter(has_text=words)).to_be_visible()
    expect(cell(page, "Date")).to_be_focused()
    expect_state(page, "Draft saved on the server")
    assert Sheet.objects.get().status == "draft"
    assert serious_accessibility_findings(page) == []
    page.reload()
    expect(cell(page, "Female, tags found")).to_have_value("x")


def test_tags_are_looked_up_and_an_accepted_warning_lapses(page, study):
    release(study, "0123", "0456")
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    key_in(page, "↓↓0132\tm\n0456\tf")
    page.get_by_role("button", name="Use 0123").click()
    expect(page.locator(".look-up").first).to_have_text("Released 1 Oct at site A, male")
    key_in(page, "\n")
    page.keyboard.press("Alt+a")
    key_in(page, "Had eggs\n")
    expect(page.get_by_text("Accepted: Had eggs")).to_be_visible()
    assert serious_accessibility_findings(page) == []
    submit(page)
    assert list(Sheet.objects.get(kind="carcass").accepted.values()) == [{"note": "Had eggs", "by": "lead"}]

    key_in(page, "j")
    expect(page.get_by_role("button", name="1 warning")).to_be_visible()
    submit(page)
    assert Sheet.objects.get(kind="carcass").accepted == {}
    page.goto("/studies/creek-2020/quality/")
    page.get_by_role("link", name="Carcass survey, 10 Oct 2020, reach 1").click()
    expect(cell(page, f"Sex, line 2 of {TAGGED}")).to_be_focused()


def test_submit_and_next_reach_keeps_the_day_and_crew(page, study):
    new_sheet(page, "carcass")
    key_in(page, "10-10\n1\nCrew B\n12+7\n\n\n3")
    page.get_by_role("button", name="Submit, next reach").dblclick()
    expect(page.get_by_label("Reach", exact=True)).to_have_value("2")
    expect(page.locator(".sheet-news")).to_contain_text("10 Oct, reach 1: submitted, and on the server")
    page.get_by_role("button", name="Nothing found").click()
    submit(page)
    page.goto(SHEETS)
    expect(page.get_by_role("cell", name="Submitted")).to_have_count(2)
    assert stored(study, "carcasses", "reach", "crew", "sex", "spawned_pct", "count") == [
        ("1", "Crew B", "male", None, 19),
        ("1", "Crew B", "female", 100, 3),
        ("2", "Crew B", "male", None, 0),
    ]


def test_blocks_are_pasted_by_heading_by_position_and_offline(page, study):
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    key_in(page, "↓")
    paste(page, "1,204\t2\r\n30\t\r\n")
    key_in(page, "↓")
    paste(page, "Sex\tTag no.\nFem\t0007\nM\t0008\n")
    expect(page.get_by_text("Pasted 2 lines.")).to_be_visible()
    page.context.set_offline(True)
    cell(page, f"Tag, line 3 of {TAGGED}").focus()
    paste(page, '0009\tF\tfresh\t100\t\t\t"two\nlines"\textra\nTotal\t1\n')
    expect(page.get_by_text("Left out: the totals. Left out: 1 cell")).to_be_visible()
    cell(page, f"Tag, line 1 of {TAGGED}").focus()
    paste(page, "0007\tF\n0018\tM\n")
    expect(page.get_by_text("1 cell written over")).to_be_visible()
    page.keyboard.press("Control+z")
    page.context.set_offline(False)
    submit(page)
    assert stored(study, "carcasses", "tag", "sex", "count", "notes") == [
        (None, "male", 1204, None),
        (None, "male", 2, None),
        (None, "female", 30, None),
        ("0007", "female", None, None),
        ("0008", "male", None, None),
        ("0009", "female", None, "two\nlines"),
    ]


def test_a_sheet_of_500_rows_saves_and_a_keystroke_redraws_only_its_line(page, study):
    new_sheet(page, "tagging", "?date=2020-10-01&place=A")
    key_in(page, "↓↓")
    paste(page, "".join(f"{tag:04}\t{'mf'[tag % 2]}\t{50 + tag % 25}\n" for tag in range(1, 501)))
    expect(page.locator(".totals")).to_contain_text("Total 500")
    key_in(page, "\tm")
    page.evaluate(
        """() => {
            window.touched = new Set();
            const note = (changes) => changes.forEach(({ target }) => touched.add(target.closest(".line")));
            const everything = { subtree: true, childList: true, attributes: true };
            new MutationObserver(note).observe(document.querySelector(".lines:not([hidden])"), everything);
        }"""
    )
    key_in(page, "61.5")
    submit(page)
    assert page.evaluate("touched.size") <= 3
    releases = stored(study, "releases", "tag", "length_cm")
    assert (len(releases), releases[-1]) == (501, ("0501", 61.5))


def test_on_a_phone_tallies_have_buttons_and_nothing_scrolls_sideways(open_page, lead, study):
    page = open_page(lead, viewport=PHONE, has_touch=True, is_mobile=True)
    new_sheet(page, "carcass", "?date=2020-10-10&place=1")
    more = page.get_by_role("button", name="One more: Male, no mark")
    for _ in range(3):
        more.tap()
    page.get_by_role("button", name="One fewer: Male, no mark").tap()
    tag = cell(page, f"Tag, line 1 of {TAGGED}")
    expect(tag).to_have_attribute("inputmode", "numeric")
    tag.fill("17")
    cell(page, f"Sex, line 1 of {TAGGED}").tap()
    page.get_by_role("button", name="female", exact=True).tap()
    expect(page.get_by_text("No release of tag 17")).to_be_visible()
    assert min(more.bounding_box()["width"], more.bounding_box()["height"]) >= 44
    assert not scrolls_sideways(page)
    assert serious_accessibility_findings(page) == []
    page.get_by_role("button", name="Submit", exact=True).tap()
    expect_state(page, "On the server")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submitted")
    assert stored(study, "carcasses", "sex", "tag", "count") == [("male", None, 2), ("female", "17", None)]
    for kind in ("tagging", "resurvey", "live_count", "passage", "samples", "fecundity"):
        page.goto(f"{SHEETS}new/{kind}/")
        wait_for_grid(page)
        assert not scrolls_sideways(page), kind


def test_counts_and_samples_have_short_ways_of_typing(page, study):
    new_sheet(page, "passage")
    key_in(page, "1001\nBridge\n\n930\t12\t10\n1030\t7")
    submit(page)
    new_sheet(page, "samples")
    key_in(page, "↓m42\t48.5\nf\t\t47")
    submit(page)
    new_sheet(page, "live_count", "?place=2")
    key_in(page, "↓↓")
    page.keyboard.press("Shift+Tab")
    key_in(page, " ")
    expect(page.get_by_label("Could not be counted")).to_be_checked()
    submit(page)
    assert stored(study, "passage_counts", "start", "count", "minutes") == [
        ("09:30", 12, 10),
        ("10:30", 7, 10),
    ]
    assert stored(study, "samples", "sex", "age", "poh_cm") == [("male", "4_2", 48.5), ("female", None, 47)]
    assert stored(study, "live_counts", "reach", "count") == [("2", None)]
