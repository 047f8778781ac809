import gc
import os

import pytest
from django.test import Client
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from estimators.runs.waiting import analyse_now
from studies import background
from studies.models import Membership, Role, User
from studies.services.importing import import_study
from studies.services.tokens import create_token
from tests.seasons import example_contents, make_contents

PASSWORD = "river-gravel-redd"
SLOW_FOLDERS = ("tests/browser/", "tests/escapement_site/", "tests/services/")

# Collecting at Python's usual rate, with pandas and Django loaded, takes a tenth of the suite's time.
gc.set_threshold(100_000, 10, 10)

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for test in items:
        if {"db", "transactional_db", "live_server"} & set(test.fixturenames) or test.get_closest_marker(
            "django_db"
        ):
            test.add_marker("database")
    yield
    # The longest files go first, so that no worker is left with one of them when the others have finished.
    items.sort(key=lambda test: not test.nodeid.startswith(SLOW_FOLDERS))


def unavailable(what):
    """A missing browser or service skips a test on a desk, and fails it in CI."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is needed in CI")
    pytest.skip(f"{what} is not available")


@pytest.fixture
def make_user(db):
    def make(username, study=None, role=Role.VIEWER):
        user = User.objects.create_user(username, password=PASSWORD)
        if study:
            Membership.objects.create(study=study, user=user, role=role)
        return user

    return make


@pytest.fixture
def owner(make_user):
    return make_user("owner")


@pytest.fixture
def make_study(owner):
    """Takes what tests.seasons.make_contents takes."""
    return lambda description=None, **tables: import_study(
        contents=make_contents(description, **tables), owner=owner
    )


@pytest.fixture
def study(make_study):
    """Reaches 1 and 2 and site A, with no sheets and no run."""
    return make_study()


@pytest.fixture
def load_example(owner):
    def load(slug, analysed=True):
        study = import_study(contents=example_contents(slug), owner=owner)
        if analysed:
            analyse_now(study)
        return study

    return load


@pytest.fixture
def client_for():
    def signed_in(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def api_for():
    def with_token(user, can_write=True):
        client = APIClient()
        token = create_token(user=user, name="tests", can_write=can_write)
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
        return client

    return with_token


@pytest.fixture
def api(api_for, owner):
    return api_for(owner)


@pytest.fixture
def _reports_left_blank(monkeypatch):
    """For tests that visit every address but read no file. A report takes as long to draw as 100 pages."""
    monkeypatch.setattr("estimators.views.report.downloads.report_file", lambda report, suffix: b"")


@pytest.fixture
def tasks_inline(monkeypatch):
    """Run tasks at the commit that starts them. Without this they are only owed."""
    monkeypatch.setattr(background, "hand_over", background.run_here)
