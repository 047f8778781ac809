from playwright.sync_api import expect

from estimators.runs.waiting import analyse_now
from studies.models import Study
from tests.browser.sheets.keying import key_in, submit, wait_for_grid

MOST_TABS = 80
FIRST_REACH = [(101, "m"), (102, "m"), (103, "m"), (116, "f"), (117, "f"), (118, "f"), (119, "f")]
SECOND_REACH = [(104, "m"), (105, "m"), (106, "m"), (120, "f"), (121, "f"), (122, "f")]


def tab_to(page, target):
    for _ in range(MOST_TABS):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"The keyboard does not reach {target}")


def follow(page, role, name):
    tab_to(page, page.get_by_role(role, name=name, exact=True).first)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def add_places(page, table, codes):
    follow(page, "link", "Set-up")
    follow(page, "link", table)
    tab_to(page, page.get_by_role("textbox", name="Code").first)
    key_in(page, codes)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def start_sheet(page, kind):
    follow(page, "link", "Sheets")
    follow(page, "link", kind)
    wait_for_grid(page)


def chapman(tagged, examined, recovered):
    return (tagged + 1) * (examined + 1) / (recovered + 1) - 1


def test_a_study_set_up_and_keyed_by_keyboard_alone_gives_the_petersen_estimate(open_page, make_user):
    page = open_page(make_user("analyst"))
    page.goto("/new-study/")
    tab_to(page, page.get_by_label("Name", exact=True))
    key_in(page, "Keyboard Creek\t2020\tsockeye")
    follow(page, "button", "Create the study")
    add_places(page, "Reaches", "1\n2\n")
    add_places(page, "Tagging sites", "A\n")

    start_sheet(page, "Tagging")
    key_in(page, "1001\nA\nCrew A\n2\n101\t" + "m\n" * 15 + "f\n" * 19)
    submit(page)

    start_sheet(page, "Carcass survey")
    key_in(page, "1012\n1\n\n60\n\n\n70↓" + "".join(f"{tag}\t{sex}\n" for tag, sex in FIRST_REACH))
    page.keyboard.press("Control+Shift+Enter")
    expect(page.get_by_label("Reach", exact=True)).to_have_value("2")
    key_in(page, "33\n\n\n50↓" + "".join(f"{tag}\t{sex}\n" for tag, sex in SECOND_REACH))
    submit(page)

    males, females = chapman(15, 60 + 33 + 6, 6), chapman(19, 70 + 50 + 7, 7)
    analyse_now(Study.objects.get())
    follow(page, "link", "Overview")
    for estimate in (males, females, males + females):
        expect(page.get_by_text(f"{estimate:,.0f}", exact=True).first).to_be_visible()
