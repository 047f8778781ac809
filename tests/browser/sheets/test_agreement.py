"""The grid and the server must read a sheet the same way."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from studies.checks.errors import clean_content
from studies.checks.warnings import season_warnings
from studies.cleaning import clean_value
from studies.columns import SHEET_KINDS, TABLES
from studies.sheet_documents import sheet_documents
from tests.browser.sheets.keying import SHEETS, cell, new_sheet, open_sheet, submit
from tests.studies.sheets.awkward import AWKWARD_SEASON, MISSPELT_SEASON

AS_THE_GRID_SEES_THEM = """async ([sheets, season]) => {
    const { contentOf } = await import("/static/js/sheets/editor/content.js");
    const { checkSheet } = await import("/static/js/sheets/checks/check.js");
    const { SeasonIndex } = await import("/static/js/sheets/checks/season.js");
    return sheets.map((sheet) => {
        const content = contentOf(season.setup, sheet);
        const rest = new SeasonIndex(season.setup, season.sheets.filter(({ id }) => id !== sheet.id));
        const { errors, warnings } = checkSheet(season.setup, { ...sheet, content }, rest);
        const facts = ({ key, row, message, suggestions }) => [key, row, message, suggestions];
        return { content, errors, warnings: warnings.map(facts) };
    });
}"""
CELL_ERRORS = """async (cases) => {
    const { cellError } = await import("/static/js/sheets/checks/errors.js");
    const { columns } = JSON.parse(document.getElementById("opened").textContent).setup;
    const find = (table, name) => columns[table].find((column) => column.name === name);
    return cases.map(([table, name, text]) => cellError(find(table, name), text) || null);
}"""


@pytest.mark.parametrize(
    ("design", "tables"),
    [
        *((design, AWKWARD_SEASON) for design in ("live_tag", "carcass_tag", "visual")),
        ("live_tag", MISSPELT_SEASON),
    ],
)
def test_the_grid_gives_back_any_sheet_unchanged_with_the_servers_warnings(
    open_page, owner, make_study, design, tables
):
    study = make_study({"design": design}, **tables)
    sheets, expected = sheet_documents(study.sheets.all()), season_warnings(study)
    page = open_page(owner)
    season = page.request.get(f"{SHEETS}season/").json()
    page.goto("/device/")
    for sheet, seen in zip(sheets, page.evaluate(AS_THE_GRID_SEES_THEM, [sheets, season]), strict=True):
        again = clean_content(study.catalogue.forms[sheet["kind"]], seen["content"], {"1", "2", "A"})
        assert (again, seen["errors"]) == ({"header": sheet["header"], "rows": sheet["rows"]}, [])
        warnings = [
            [one.key, one.row, one.message, list(one.suggestions)] for one in expected.get(sheet["id"], [])
        ]
        assert sorted(seen["warnings"], key=str) == sorted(warnings, key=str)


def test_visiting_every_cell_of_an_imported_sheet_changes_only_what_was_typed(open_page, owner, make_study):
    study = make_study(**AWKWARD_SEASON)
    sheets = study.sheets.filter(date__in=["2020-10-01", "2020-10-03"], kind__in=["tagging", "carcass"])
    before = sheet_documents(sheets.order_by("date"))
    page = open_page(owner)
    for sheet in before:
        open_sheet(page, f"{SHEETS}{sheet['id']}/")
        page.locator(".cell").evaluate_all("cells => cells.forEach((cell) => cell.focus())")
        cell(page, "Crew").fill("Crew C")
        submit(page)
    after = sheet_documents(sheets.order_by("date"))
    assert [(sheet["header"], sheet["rows"]) for sheet in after] == [
        (sheet["header"] | {"crew": "Crew C"}, sheet["rows"]) for sheet in before
    ]


def test_cells_are_refused_in_the_same_words(page):
    texts = [
        "0",
        "-1",
        "1.5",
        "1e3",
        "1e99",
        "6o",
        "٣",
        "male",
        "yes",
        "4_2",
        "13",
        "9:30",
        "net+hook",
        "x" * 41,
    ]
    columns = [
        (table, column)
        for table in ("releases", "carcasses", "passage_counts", "samples")
        for column in TABLES[table].row_columns
    ]

    def error(column, text):
        try:
            clean_value(column, text)
        except ValueError as refusal:
            return str(refusal)

    new_sheet(page, "samples")
    found = page.evaluate(
        CELL_ERRORS, [[table, column.name, text] for table, column in columns for text in texts]
    )
    assert found == [error(column, text) for _, column in columns for text in texts]


def test_each_blank_prints_on_one_page_with_the_grids_columns(page):
    for kind in SHEET_KINDS:
        new_sheet(page, kind)
        on_screen = page.locator(
            ".tally h3, .lines:not([hidden]) .line-head span:not(:empty)"
        ).all_text_contents()
        page.goto(f"{SHEETS}blank/{kind}/")
        on_paper = page.locator(".paper thead th").evaluate_all(
            "heads => heads.map((th) => th.firstChild.data)"
        )
        assert on_paper == on_screen
        assert len(PdfReader(BytesIO(page.pdf(format="Letter"))).pages) == 1, kind
