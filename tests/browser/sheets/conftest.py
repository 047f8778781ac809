from uuid import uuid4

import pytest
from playwright.sync_api import expect

from studies.models import Role
from studies.services.sheets import save_sheet

# Nothing here is timed, and a shared machine can be slow.
expect.set_options(timeout=20_000)


@pytest.fixture
def lead(make_user, study):
    return make_user("lead", study, Role.CREW_LEAD)


@pytest.fixture
def page(open_page, lead):
    return open_page(lead)


@pytest.fixture
def sheet(study, lead):
    header, rows = {"date": "2020-10-10", "reach": "1"}, {"carcasses": [{"sex": "male", "count": 12}]}
    return save_sheet(
        study=study, user=lead, sheet_id=uuid4(), kind="carcass", header=header, rows=rows
    ).sheet
