"""What each release stored must open whole in this one. Never change a fixture; add one for each release."""

import gzip
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from estimators.version import SOFTWARE_VERSION
from tests.services.client import Crew
from tests.services.stack import RELEASES, wait_for

OPEN_EVERYTHING = """
import json
from django.test import Client
from studies.models import Study

client, found = Client(HTTP_HOST="localhost"), {}
assert client.post("/sign-in/", {"username": "owner", "password": "release-fixture"}).status_code == 302
for study in Study.objects.all():
    home = f"/studies/{study.slug}/"
    pages = [home + page for page in ("", "report/", "report/report.xlsx", "runs/", "sheets/")]
    pages += [f"{home}sheets/{sheet.pk}/history/" for sheet in study.sheets.filter(version__gt=1)]
    assert [page for page in pages if client.get(page).status_code != 200] == []
    for part in ("estimates/", "procedure/", "reaches/", "history/", "sheets/?page_size=1000"):
        found[study.slug + "/" + part] = client.get(f"/api/v1{home}{part}").json()
print(json.dumps(found))
"""

FOLLOW_EVERY_LINK = """
import html, re
waiting, seen = [f"/studies/{study.slug}/" for study in Study.objects.all()], set()
while waiting:
    if (address := waiting.pop()) not in seen:
        seen.add(address)
        page = client.get(address)
        assert page.status_code < 400, address
        if page.get("Content-Type", "").startswith("text/html"):
            links = re.findall(r'(?:href|src|hx-get)="(/studies/[^"#]+)', page.getvalue().decode())
            waiting += [html.unescape(link) for link in links if "/sheets/" not in link]
assert {"pdf", "docx"} <= {address.partition("?")[0].rpartition(".")[2] for address in seen}
"""


def assert_holds(now, then, where=""):
    """A later release may add keys, and may change nothing else."""
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key], f"{where}/{key}")
    elif isinstance(then, list):
        for place, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(new, old, f"{where}/{place}")
    else:
        assert now == then, where


def recorded(release):
    return json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


def dump(database):
    with closing(sqlite3.connect(database)) as opened:
        return list(opened.iterdump())


def test_its_database_opens_and_its_runs_give_every_page_and_report(release, install):
    installation = install(ESCAPEMENT_TIME_ZONE="UTC")
    installation.start_from(release)
    # Other tests give this release's own runs every page.
    script = OPEN_EVERYTHING + FOLLOW_EVERY_LINK * (release.name != f"release-{SOFTWARE_VERSION}")

    assert_holds(json.loads(installation.python(script)), recorded(release))


@pytest.mark.parametrize("command", [["migrate"], ["create_token", "owner"]], ids=" ".join)
def test_a_database_is_copied_before_it_is_upgraded_or_else_left_alone(install, command):
    installation = install()
    database = installation.start_from(RELEASES[0])
    before = dump(database)

    refused = installation.manage_short_of_room(*command)
    assert (refused.returncode, "Nothing was changed" in refused.stderr) == (1, True)
    assert dump(database) == before

    copy = Path(re.search(r"is kept in (.+)", installation.manage(*command, check=False).stderr)[1])
    assert dump(copy) == before != dump(database)
    installation.manage("create_token", "owner")
    assert {path.name for path in database.parent.iterdir()} == {database.name, copy.name, "secret_key"}


def test_its_studies_are_analysed_again_unless_signed_off(release, install):
    def analysed_by_this_release():
        now = {slug: crew.ask("GET", f"studies/{slug}/estimates/") for slug in ("carcass", "visual")}
        return {estimates["software_version"] for estimates in now.values()} == {SOFTWARE_VERSION}

    installation = install(ESCAPEMENT_TIME_ZONE="UTC")
    installation.start_from(release)
    crew = Crew(installation)
    installation.serve("--no-examples")

    wait_for(analysed_by_this_release, "fresh runs")
    assert_holds(crew.ask("GET", "studies/live/estimates/"), recorded(release)["live/estimates/"])
    assert len(crew.runs("live")) == 1


def test_its_backup_restores(release, install, migrated_postgres):
    # Compose migrates on its first start, so the tables must go back first.
    installation = install(ESCAPEMENT_TIME_ZONE="UTC", DATABASE_URL=migrated_postgres())
    installation.manage("restore", release / "backup.zip")

    assert_holds(json.loads(installation.python(OPEN_EVERYTHING)), recorded(release))


def test_its_study_folder_imports_to_the_same_samples(release, install_migrated):
    installation = install_migrated()
    installation.manage("import_study", release / "study")
    now, then = (
        json.loads(installation.manage("analyse", "live", "--json")),
        recorded(release)["live/estimates/"],
    )

    for sex, sample in then["samples"].items():
        assert {name: now["samples"][sex][name] for name in sample} == pytest.approx(sample)
