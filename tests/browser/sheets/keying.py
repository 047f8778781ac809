"""Using the grid as a crew lead does."""

import re

from playwright.sync_api import expect

from studies.models import Sheet
from studies.selectors import table_rows

SHEETS = "/studies/creek-2020/sheets/"
MALES = "Male, no mark"
KEY_NAMES = {"\t": "Tab", "↓": "Control+ArrowDown"}


def key_in(page, text):
    """One key for each character. Returns the number of keystrokes."""
    for keys in re.findall("[\t↓]|[^\t↓]+", text):
        if keys in KEY_NAMES:
            page.keyboard.press(KEY_NAMES[keys])
        else:
            page.keyboard.type(keys)
    return len(text)


def wait_for_grid(page):
    page.locator(".grid[data-season-loaded]").wait_for()


def open_sheet(page, address):
    page.goto(address)
    wait_for_grid(page)


def new_sheet(page, kind, query="", sheets=SHEETS):
    open_sheet(page, f"{sheets}new/{kind}/{query}")


def cell(page, label):
    return page.get_by_label(label, exact=True)


def expect_state(page, words):
    state = page.locator('.save-state[aria-busy="false"]')
    expect(state).to_contain_text(words)


def submit(page):
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("button", name="Submitted", exact=True)).to_be_visible()
    expect_state(page, "On the server")


def paste(page, text):
    page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
            document.activeElement.dispatchEvent(event);
        }""",
        text,
    )


def stored(study, table, *columns):
    """Those columns of the rows that count."""
    return [tuple(row.get(column) for column in columns) for row in table_rows(study, table)]


def strip(page):
    return page.get_by_role("complementary", name="Not yet on the server")


def go_offline(page):
    page.goto("/studies/creek-2020/")
    page.locator('[data-works-offline="true"]').wait_for(state="attached")
    page.context.set_offline(True)


def queue_a_sheet(page, males="12"):
    new_sheet(page, "carcass")
    key_in(page, f"1010\n1\n\n{males}")
    page.keyboard.press("Control+Enter")
    expect(strip(page)).to_contain_text("reach 1 (Test Creek sockeye, 2020): submitted, waiting to be sent")


def assert_counted_once(study, males=12):
    assert stored(study, "carcasses", "count") == [(males,)]
    assert Sheet.objects.get(kind="carcass").changes.filter(action="submitted").count() == 1


def attach(page, image):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Add a photo").click()
    chooser.value.set_files({"name": "paper.jpg", "mimeType": "image/jpeg", "buffer": image})
