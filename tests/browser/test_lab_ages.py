from uuid import uuid4

from playwright.sync_api import expect

from studies.selectors import table_rows
from studies.services.sheets import save_sheet
from tests.browser.conftest import PHONE, scrolls_sideways, serious_accessibility_findings


def test_an_analyst_answers_a_question_confirms_and_keeps_the_list_of_what_did_not_match(
    open_page, study, owner
):
    rows = {
        "samples": [
            {"sample_number": "501-1"},
            {"sample_number": "501-2", "age": "4"},
            {"sample_number": "7"},
        ]
    }
    save_sheet(study=study, user=owner, sheet_id=uuid4(), kind="samples", header={}, rows=rows)
    page = open_page(owner)
    page.goto("/studies/creek-2020/sheets/")
    page.get_by_role("link", name="Ages from the lab").click()
    page.wait_for_load_state()
    lab = b"Book,Cell,Age\n501,1,22\n501,2,13\n502,1,12\n"
    page.get_by_label("The lab’s file").set_input_files(
        {"name": "lab.csv", "mimeType": "text/csv", "buffer": lab}
    )
    page.get_by_label("Ages of two digits are").select_option("european")
    page.get_by_label("where the sheets have another (1 fish)").check()
    page.get_by_text("It fills in 2 ages").wait_for()
    assert not serious_accessibility_findings(page)
    page.set_viewport_size(PHONE)
    assert not scrolls_sideways(page)
    page.get_by_role("button", name="Fill in the ages").click()

    page.get_by_text("Filled in 2 ages from lab.csv").wait_for()
    expect(page.get_by_role("row", name="502-1")).to_contain_text("No sample has this number")
    assert [row.get("age") for row in table_rows(study, "samples")] == ["5_3", "5_2", None]
