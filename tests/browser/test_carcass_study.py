"""A carcass-tag study and a visual one, from their sheets to their reports."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from studies.exchange.written.escapemr import write_escapemr
from studies.services.importing import import_study
from tests.browser.conftest import (
    PHONE,
    scrolls_sideways,
    serious_accessibility_findings,
    with_service_worker,
)
from tests.browser.sheets.keying import cell, key_in, new_sheet, submit
from tests.die_off import SCENARIOS

expect.set_options(timeout=20_000)


@pytest.fixture
def page(open_page, owner, tasks_inline):
    page = open_page(owner)
    yield page
    # The report's figures must finish loading before the database is emptied.
    page.wait_for_load_state("networkidle")


def create_study(page, design):
    page.goto("/new-study/")
    page.get_by_label("Name", exact=True).fill("Test Creek chinook")
    page.get_by_label("Year").fill("2020")
    page.get_by_label("Kind of study").select_option(design)
    if design == "carcass_tag":
        page.get_by_label("Brought in").check()
    with page.expect_navigation():
        page.get_by_role("button", name="Create the study").click()
    study = f"/studies/{page.url.split('/studies/')[1].split('/')[0]}/"
    set_up(page, study, "reaches", code="1")
    return study


def set_up(page, study, table, **cells):
    page.goto(f"{study}setup/tables/{table}/")
    for name, text in cells.items():
        page.locator(f"table.editor [name={name}]").first.fill(text)
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()


def report_row(page, study, table, text):
    page.goto(f"{study}report/")
    return page.locator(f"#table-{table}").get_by_role("row").filter(has_text=text)


def test_a_carcass_tag_study_is_keyed_and_its_report_read(page):
    study = create_study(page, "carcass_tag")
    set_up(page, study, "sites", code="A")

    new_sheet(page, "tagging", "?date=2020-10-01&place=A", f"{study}sheets/")
    cell(page, "Batch, line 1 of Tagged carcasses put in").focus()
    key_in(page, "red\tm20\n\tred\tf20\n")
    submit(page)

    new_sheet(page, "carcass", "?date=2020-10-05&place=1", f"{study}sheets/")
    for tally, fish in (
        ("Male, no mark", 15),
        ("Female, not checked, no mark", 57),
        ("Female, not checked, adipose clip", 3),
    ):
        cell(page, tally).fill(str(fish))
    cell(page, "Batch, line 1 of Tagged carcasses and other lines").focus()
    key_in(page, "red\tm5\n\tred\tf10\n")
    submit(page)
    expect(report_row(page, study, "8", "All fish").get_by_role("cell")).to_contain_text(
        ["40", "90", "15", "200"]
    )

    set_up(page, study, "sex_ratio_sample", male="60", female="40")
    set_up(page, study, "wire_tags", code="02/16/57", brood_year="2016", count="3")
    set_up(page, study, "mark_rates", brood_year="2016", mark_rate="0.1")
    expect(report_row(page, study, "h3", "Total").get_by_role("cell")).to_contain_text(["12", "120", "40.0"])
    expect(
        page.get_by_text("The 2020 escapement is estimated at 300 adult fish (95% interval")
    ).to_be_visible()
    page.set_viewport_size(PHONE)
    assert not scrolls_sideways(page)
    assert serious_accessibility_findings(page) == []


def test_a_visual_study_is_keyed_and_its_report_read(page):
    study = create_study(page, "visual")
    for day, fish in (("01", 40), ("08", 150), ("15", 60)):
        new_sheet(page, "live_count", f"?date=2020-10-{day}&place=1", f"{study}sheets/")
        page.get_by_role("textbox", name="Live fish").first.fill(str(fish))
        submit(page)
    expect(report_row(page, study, "4", "Study area").get_by_role("cell")).to_contain_text(
        ["8 Oct", "150", "270"]
    )


@with_service_worker
def test_escapemrs_files_are_uploaded_analysed_and_downloaded_again(page):
    files = write_escapemr(SCENARIOS["Weekly, 10% washout"].contents())
    page.goto("/import-study/")
    uploads = [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    page.locator("input[type=file]").set_input_files(uploads)
    page.get_by_role("button", name="Read and preview").click()
    page.get_by_role("button", name="Confirm import").click()
    page.get_by_role("region", name="Study").get_by_role("link", name="Files").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="escapeMR").click()
    with zipfile.ZipFile(io.BytesIO(download.value.path().read_bytes())) as archive:
        again = {name.rpartition("_")[2]: sorted(archive.read(name).split()) for name in archive.namelist()}
    assert again == {name.rpartition("_")[2]: sorted(data.split()) for name, data in files.items()}
    page.get_by_role("region", name="Study").get_by_role("link", name="Report").click()
    expect(page.get_by_text("limits are from 1,000 replicates")).to_be_visible()


def test_subsampling_and_a_covariate_are_set_up_and_reported(page, owner):
    study = (
        f"/studies/{import_study(contents=SCENARIOS['Weekly, 10% washout'].contents(), owner=owner).slug}/"
    )
    set_up(page, study, "subsampling", first_day="2020-10-15", last_day="2020-10-16", every_nth="2")
    page.goto(f"{study}setup/rules/")
    page.get_by_label("Covariate of capture").select_option("length")
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    page.goto(f"{study}report/")
    expect(
        page.get_by_text("Capture depends on length. Capture rates allow for the subsampling")
    ).to_be_visible()
