"""The upload page, from a dropped file to undo."""

from playwright.sync_api import expect

from studies.exchange.findings import Findings
from studies.exchange.folder import contents_of, read_whole_study
from studies.exchange.opened.archives import path_files
from studies.models import ImportBatch
from studies.selectors import table_rows
from studies.services import uploads
from studies.services.importing import import_study
from tests.browser.conftest import (
    PHONE,
    scrolls_sideways,
    serious_accessibility_findings,
    with_service_worker,
)
from tests.field_files import CASES, xls

TEXT = """Dead pitch

Date,Location,Sex,Anzahl,Weather
9-Oct,1,M,30,rain
,Weir,W,12,
12-Oct,1,F,5,
Total,,,47,
"""
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    const drop = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
    document.querySelector(".drop").dispatchEvent(drop);
}"""


@with_service_worker
def test_a_dropped_file_is_corrected_previewed_confirmed_and_undone(open_page, study, owner):
    page = open_page(owner, PHONE)
    page.goto(f"/studies/{study.slug}/files/")
    page.evaluate(DROP, ["week 41.csv", TEXT])
    expect(page.get_by_role("region", name="Problems")).to_contain_text("row 5, Location")
    expect(page.get_by_role("button", name="Confirm import")).to_have_count(0)
    assert not serious_accessibility_findings(page)
    assert not scrolls_sideways(page)

    page.get_by_label("Anzahl, week").select_option(label="Count")
    page.get_by_label("Weir under Location").select_option("2")
    page.get_by_label("W under Sex").select_option("female")
    page.get_by_role("button", name="Update preview").click()
    expect(page.get_by_role("row", name="Total 30 17 47 0")).to_be_visible()
    expect(page.get_by_text("Columns not used: “Weather”")).to_be_visible()
    assert table_rows(study, "carcasses") == []

    page.get_by_role("button", name="Confirm import").click()
    expect(page.get_by_text("Its rows are on 3")).to_be_visible()
    assert [row["count"] for row in table_rows(study, "carcasses")] == [30, 12, 5]

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Undo this import").click()
    expect(page.get_by_role("status").filter(has_text="was undone")).to_be_visible()
    assert table_rows(study, "carcasses") == []


def test_a_large_file_shows_progress_until_a_worker_has_read_it(open_page, study, owner, monkeypatch):
    monkeypatch.setattr(uploads, "LARGE_BYTES", 0)
    page = open_page(owner)
    page.goto(f"/studies/{study.slug}/files/")
    file = {"name": "carcasses.csv", "mimeType": "text/csv", "buffer": b"date,reach,count\n9-Oct,1,30"}
    page.get_by_label("Drop files here").set_input_files(file)
    page.get_by_role("button", name="Read and preview").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    uploads.advance_import(study.imports.get().pk)
    expect(page.get_by_role("button", name="Confirm import")).to_be_visible(timeout=15_000)


def uploaded(open_page, owner, case, name, *size):
    """The case's study without its field file, and the page after that file has been sent."""
    files = path_files(CASES / case)
    data = files.pop(name)
    study = import_study(contents=contents_of(read_whole_study(files, Findings())), owner=owner)
    page = open_page(owner, *size)
    page.goto(f"/studies/{study.slug}/files/")
    page.get_by_label("Drop files here").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": data}
    )
    page.get_by_role("button", name="Read and preview").click()
    return study, page


def update(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Update preview").click()


def confirm(page, sentence):
    expect(page.get_by_text(sentence)).to_be_visible()
    page.get_by_role("button", name="Confirm import").click()
    expect(page.get_by_text("Imported.")).to_be_visible()


def test_a_list_of_fish_is_asked_about_and_given_a_date(open_page, owner):
    study, page = uploaded(open_page, owner, "fish-list", "mark_float.csv")
    expect(page.get_by_role("region", name="First rows")).to_contain_text("-140.203")
    guess = page.get_by_role("radio", name="Fish tagged and let go our guess")
    expect(guess).not_to_be_checked()
    expect(page.get_by_role("button", name="Confirm import")).to_have_count(0)
    assert not serious_accessibility_findings(page)
    guess.check()
    update(page)
    page.get_by_label("Date for every row").fill("2024-07-02")
    page.get_by_label("Latitude, mark").select_option(label="Keep as the study's own column, of numbers")
    update(page)
    confirm(page, "Adds 3 fish tagged, on 1 day.")
    study.refresh_from_db()
    assert [(row["tag"], row["latitude"]) for row in table_rows(study, "releases")][2] == ("13", 60.105)
    assert study.reaches.count() == 1


def test_fish_examined_are_not_taken_for_recaptures(open_page, owner):
    study, page = uploaded(open_page, owner, "second-event", "recap_float.csv", PHONE)
    page.get_by_role("radio", name="Fish examined for tags").check()
    assert not scrolls_sideways(page)
    update(page)
    confirm(page, "Adds 8 fish examined, 2 of them marked, on 1 day.")
    assert table_rows(study, "recaptures") == []


def test_a_row_number_and_timed_sightings_are_settled_on_the_page(open_page, owner):
    study, page = uploaded(open_page, owner, "row-number", "Live Adult.csv")
    page.get_by_label("live adult, Live").select_option(label="Not used")
    update(page)
    confirm(page, "Adds 63 live fish, on 3 days.")
    page.goto(f"/studies/{study.slug}/files/")
    page.get_by_label("Drop files here").set_input_files(CASES / "timed-sightings" / "live_counts.csv")
    page.get_by_role("button", name="Read and preview").click()
    page.get_by_label("Several counts of a reach").select_option("add")
    update(page)
    confirm(page, "Adds 20 live fish, on 1 day.")


def sent(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def test_field_sheets_sent_as_a_whole_study_start_one(open_page, owner):
    page = open_page(owner, PHONE)
    page.goto("/import-study/")
    counts = sent("live counts.csv", b"Date,Reach,Live\n2024-10-09,Mill pool,30\n2024-10-16,Mill pool,12")
    page.get_by_label("Drop files here").set_input_files(counts)
    page.get_by_role("button", name="Read and preview").click()
    expect(page.get_by_role("region", name="First rows")).to_contain_text("Mill pool")
    assert not serious_accessibility_findings(page)
    assert not scrolls_sideways(page)

    page.get_by_role("link", name="Start a study with these files").click()
    page.get_by_label("Name").fill("Mill Creek")
    page.get_by_label("Year").fill("2024")
    page.get_by_label("Kind of study").select_option("visual")
    page.get_by_role("button", name="Create the study").click()
    page.get_by_label("Mill pool under Reach").select_option(label="Add it as a new reach")
    update(page)
    confirm(page, "Adds 42 live fish, on 2 days.")
    assert [batch.status for batch in ImportBatch.objects.all()] == ["done"]


def test_a_damaged_file_is_replaced_from_the_preview(open_page, study, owner):
    page = open_page(owner)
    page.goto(f"/studies/{study.slug}/files/")
    page.get_by_label("Drop files here").set_input_files(sent("carcasses.xls", xls({"A": []})[:600]))
    page.get_by_role("button", name="Read and preview").click()
    page.get_by_label("Drop files here").set_input_files(
        sent("carcasses.csv", b"date,reach,count\n9-Oct,1,30")
    )
    update(page)
    page.get_by_label("This file, carcasses.xls").select_option(label="Leave this file out")
    update(page)
    expect(page.get_by_text("could not be opened, and was left out")).to_be_visible()
    confirm(page, "Adds 30 fish examined")
