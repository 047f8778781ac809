"""Each page of the site, full and empty: accessible, and no wider than a phone."""

import pytest

from studies.models import User
from tests.browser.conftest import DESKTOP, PHONE, scrolls_sideways, serious_accessibility_findings
from tests.routes import routes_of


def faults_of(page, address):
    page.set_viewport_size(DESKTOP)
    page.goto(address)
    faults = serious_accessibility_findings(page)
    page.set_viewport_size(PHONE)
    return [f"{address}: {fault}" for fault in faults + ["scrolls sideways"] * scrolls_sideways(page)]


def whole_pages(client, addresses):
    answers = {address: client.get(address) for address in addresses}
    return [
        address for address, answer in answers.items() if answer.getvalue()[:15].lower() == b"<!doctype html>"
    ]


@pytest.mark.timeout(600)
@pytest.mark.usefixtures("_reports_left_blank")
def test_every_page(open_page, load_example, study, owner, client_for):
    User.objects.filter(pk=owner.pk).update(is_superuser=True)
    full = load_example("seymour-1994")
    addresses = [route.address for route in routes_of(full, owner)]
    addresses += [f"/studies/{full.slug}/setup/tables/{name}/" for name in ("areas", "accepted")]
    empty = [address.replace(full.slug, study.slug) for address in addresses]
    client = client_for(owner)
    pages = whole_pages(client, addresses)
    pages += [
        address
        for address in whole_pages(client, empty)
        if address not in pages and client.get(address).status_code == 200
    ]
    page = open_page(owner)

    assert len(pages) > 40
    assert [fault for address in pages for fault in faults_of(page, address)] == []
