import pytest
from playwright.sync_api import expect

from estimators.runs.waiting import analyse_now
from tests.browser.conftest import (
    DESKTOP,
    PHONE,
    scrolls_sideways,
    serious_accessibility_findings,
    with_service_worker,
)
from tests.estimators.report.reports import tagged_and_found


@pytest.mark.parametrize(("viewport", "narrow"), [(DESKTOP, False), (PHONE, True)])
@with_service_worker
def test_a_reader_goes_from_the_contents_to_the_fish_behind_a_step(
    open_page, make_study, owner, viewport, narrow
):
    analyse_now(make_study({"rules": {"min_days_out": 10}}, **tagged_and_found()))
    page = open_page(owner, viewport)
    page.goto("/studies/creek-2020/report/")
    page.get_by_role("link", name="Figure 1 Run timing").click()
    figure = page.get_by_role("img", name="Run timing")
    expect(figure).not_to_have_js_property("naturalWidth", 0)
    assert ("narrow" in figure.evaluate("image => image.currentSrc")) == narrow
    assert not scrolls_sideways(page)

    page.get_by_role("link", name="5. Fish recovered too soon").click()
    expect(page.get_by_role("rowheader", name="female-0", exact=True)).to_be_visible()
    page.get_by_role("link", name="← Table 1").click()
    page.get_by_role("link", name="Table 2").click()
    expect(page.get_by_text("No group was taken")).to_be_visible()
    assert serious_accessibility_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.suggested_filename.endswith("table-2.csv")
