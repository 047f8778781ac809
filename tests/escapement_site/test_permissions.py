"""Every route, with every role, a stranger and nobody. A new route is held to the strictest line here.

A role check that depends on what is sent needs a case in `branches`. The test names any that lacks one.
"""

import re
from uuid import uuid4

import pytest
from django.db import transaction
from django.test import Client

from estimators.runs.waiting import analyse_now
from studies.models import Role
from studies.services.sheets_review import approve_sheet
from studies.services.uploads import confirm_import, start_import
from studies.templatetags.sheets import device_key
from tests.guards import ROOT, refusing_lines, role_checks
from tests.routes import routes_of
from tests.seasons import small_season

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
NAME = "Secret Creek"
ADMINISTRATOR = Role.OWNER + 1

PUBLIC = (
    r"sign-in/|sign-out/|join/.*|new-password/.*|health/|ready/|service-worker\.js|device/session/|api/v1/"
    r"|manual.*"
)
# The least role for each, by the end of a study's address. First match wins.
TO_READ = {
    r"(setup/(delete|members/<user_id>|invitations/.*withdraw))/": Role.OWNER,
    r"runs/start/|sheets/approve/|quality/leave-out/.*": Role.ANALYST,
    r"(sheets/(new/<kind>|paste|<sheet_id>/(save|review|accept))|files/imports/.*)/": Role.CREW_LEAD,
    r".*": Role.VIEWER,
}
TO_READ_BY_API = {r"imports/<import_id>.*": Role.CREW_LEAD, r".*": Role.VIEWER}
TO_CHANGE = {
    r"setup/(delete|members|invitations).*": Role.OWNER,
    r"sheets/(approve/|<sheet_id>/(review/|exclusions/.*))": Role.ANALYST,
    r"(sheets|files|imports)/.*": Role.CREW_LEAD,
    r".*": Role.ANALYST,
}


@pytest.fixture
def study(make_study):
    study = make_study({"name": NAME}, **small_season())
    analyse_now(study)
    return study


@pytest.fixture
def routes(study, owner):
    return routes_of(study, owner)


def attempt(client, method, address, headers=None, form="step=approve&version=1"):
    """The request, with whatever it changed undone."""
    with transaction.atomic():
        if address.startswith("/api/"):
            response = client.generic(method, address, "{}", "application/json")
        else:
            response = client.generic(
                method,
                address,
                form,
                "application/x-www-form-urlencoded",
                headers=headers,
            )
        transaction.set_rollback(True)
    return response


def within_study(route):
    """The part of the address after the study, or None for a route that belongs to none."""
    match = re.fullmatch(r"(?:api/v1/)?studies/<slug>/(.*)|api/v1/(imports/<import_id>.*)", route.pattern)
    return match and (match[2] or match[1])


def least_role(rules, ending):
    return next(role for pattern, role in rules.items() if re.fullmatch(pattern, ending))


def test_nobody_gets_past_the_sign_in(routes):
    for route in routes:
        if re.fullmatch(PUBLIC, route.pattern):
            continue
        for method in METHODS:
            response = attempt(Client(), method, route.address)
            turned_away = response.status_code == 401 or response.get("Location", "").startswith("/sign-in/")
            assert turned_away, (method, route.address, response.status_code)


def test_to_a_stranger_the_study_does_not_exist(routes, study, make_user, client_for):
    stranger = client_for(make_user("stranger"))
    for route in routes:
        if route.pattern.startswith(("join/", "sign-out/")):
            continue
        for method in METHODS:
            response = attempt(stranger, method, route.address)
            assert response.status_code < 500
            assert NAME.encode() not in response.getvalue(), route.address
            if "<slug>" in route.pattern:
                absent = attempt(stranger, method, route.address.replace(study.slug, "no-such-study"))
                assert response.status_code == absent.status_code == 404, (method, route.address)
            elif re.search("<(batch|import)_id>", route.pattern):
                assert response.status_code in (404, 405), (method, route.address)


def every_route(routes):
    """Method, address, form and the least role."""
    for route in routes:
        if (ending := within_study(route)) is not None:
            to_read = least_role(TO_READ_BY_API if route.pattern.startswith("api/") else TO_READ, ending)
            for method in METHODS:
                needed = to_read if method == "GET" else least_role(TO_CHANGE, ending)
                yield method, route.address, "step=approve&version=1", needed


def branches(study, owner):
    """The same for requests whose least role depends on what they send or what they touch."""
    review = f"{study.sheets.first().get_absolute_url()}review/"
    for step in ("return", "delete", "restore"):
        yield "POST", review, f"step={step}&version=1", Role.ANALYST if step == "return" else Role.CREW_LEAD
    approved = study.sheets.exclude(kind="carcass").first()
    approve_sheet(sheet=approved, user=owner)
    photo = f"{approved.get_absolute_url()}photos/{uuid4()}/"
    yield "POST", photo, "", Role.CREW_LEAD
    yield "DELETE", photo, "", Role.ANALYST
    uploads = {
        Role.CREW_LEAD: ("live_counts.csv", b"date,reach,count\n2020-10-09,1,40\n"),
        Role.ANALYST: ("reaches.csv", b"code\nNew\n"),
    }
    for needed, upload in uploads.items():
        waiting, stored = (start_import(study=study, user=owner, files=[upload]) for _ in range(2))
        confirm_import(batch=stored)
        yield "POST", waiting.get_absolute_url(), f"action=confirm&turn={waiting.turn}", needed
        yield "POST", waiting.get_absolute_url(), "action=discard", Role.CREW_LEAD
        yield "POST", f"{stored.get_absolute_url()}undo/", "", needed
        yield "POST", f"/api/v1/imports/{waiting.pk}/confirm/", "", needed
        yield "POST", f"/api/v1/imports/{stored.pk}/undo/", "", needed
    yield "GET", "/account/people/", "", ADMINISTRATOR
    yield "POST", f"/account/people/{owner.pk}/", "action=promote", ADMINISTRATOR


@pytest.mark.usefixtures("_reports_left_blank")
def test_each_role_can_do_its_work_and_no_more(routes, study, owner, make_user, client_for):
    cases, wrong = [*every_route(routes), *branches(study, owner)], []
    with refusing_lines() as refused:
        for role in Role:
            user = make_user(role.name, study, role)
            member, own_queue = client_for(user), {"X-Queue-Owner": device_key(user)}
            for method, address, form, needed in cases:
                status = attempt(member, method, address, own_queue, form).status_code
                allowed = status not in (401, 403, 404) and status < 500
                if status != 405 and allowed != (role >= needed):
                    wrong.append((role.name, method, address, form, status))
    assert not wrong
    unreached = sorted(f"{path.relative_to(ROOT)}:{line}" for path, line in role_checks() - refused)
    assert not unreached, "No case here is refused by these role checks"
