"""Backup and restore, between databases and while crews are submitting."""

import base64
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.pictures import picture, size_of
from tests.services.client import CARCASSES_PER_SHEET, Crew

ATTACH_A_PHOTO = """
import uuid
from studies.models import Sheet
from studies.services.photos import attach_photo
attach_photo(sheet=Sheet.objects.get(id="{sheet}"), user=None, photo_id=uuid.uuid4(), upload={image!r})
"""


def tables_of(backup):
    with zipfile.ZipFile(backup) as archive:
        names = [name for name in archive.namelist() if name.endswith(".jsonl")]
        return {name: [json.loads(line) for line in archive.open(name)] for name in names}


def test_an_installation_moves_from_sqlite_to_postgresql_whole(postgres, install, install_migrated, tmp_path):
    old = install_migrated()
    crew = Crew(old)
    server = old.serve()
    slug = crew.new_study()
    sheet = crew.submit(slug)
    old.manage("shell", "-c", ATTACH_A_PHOTO.format(sheet=sheet["id"], image=picture()))
    column = {"table": "carcasses", "name": "sent", "label": "Sent", "kind": "date"}
    crew.ask("PATCH", f"studies/{slug}/form/", {"columns": [column]})
    sheet["rows"]["carcasses"][0]["sent"] = "2020-11-02"
    crew.ask(
        "PUT",
        f"studies/{slug}/sheets/{sheet['id']}/",
        sheet | {"header": sheet["header"] | {"crew": "Crew É"}},
    )
    crew.ask(
        "POST", f"studies/{slug}/runs/{crew.fresh_estimates(slug)['run']}/sign-off/", {"note": "Checked."}
    )
    addresses = [f"studies/{slug}/estimates/", f"studies/{slug}/sheets/{sheet['id']}/history/", "estimates/"]
    addresses += [f"studies/{slug}/form/", f"studies/{slug}/rows/carcasses/"]
    before = [crew.ask("GET", address) for address in addresses]
    assert before[-1]["results"][0]["sent"] == "2020-11-02"
    old.manage("backup", tmp_path / "old.zip")
    server.kill()

    new = install(DATABASE_URL=postgres.new_database())
    new.manage("restore", tmp_path / "old.zip")
    new.manage("backup", tmp_path / "new.zip")
    assert tables_of(tmp_path / "new.zip") == tables_of(tmp_path / "old.zip")
    [photo] = tables_of(tmp_path / "new.zip")["studies.SheetPhoto.jsonl"]
    image = max(map(str, photo), key=len)
    assert size_of(base64.b64decode(image)) == size_of(picture())

    new.serve("--no-examples")
    crew = Crew(new, crew.token)
    assert [crew.ask("GET", address) for address in addresses] == before
    assert before[0]["final"]
    assert crew.carcasses_analysed(crew.new_study()) == 0, "new rows take fresh ids"
    again = new.manage("restore", tmp_path / "old.zip", check=False)
    assert (again.returncode, "never overwrites" in again.stderr) == (1, True)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_taken_during_writes_holds_whole_sheets(
    database, request, install, install_migrated, tmp_path
):
    if database == "sqlite":
        live = install_migrated()
    else:
        live = install(DATABASE_URL=request.getfixturevalue("migrated_postgres")())
    crew = Crew(live)
    live.serve("--no-examples")
    slug, stop = crew.new_study(), threading.Event()
    crew.submit(slug)

    def keep_submitting():
        for _ in range(5000):
            if stop.is_set():
                return
            crew.submit(slug)

    with ThreadPoolExecutor(1) as pool:
        submitting = pool.submit(keep_submitting)
        try:
            live.manage("backup", tmp_path / "live.zip")
        finally:
            stop.set()
        submitting.result()

    tables = tables_of(tmp_path / "live.zip")
    sheets = len(tables["studies.Sheet.jsonl"])
    assert sheets > 2
    assert len(tables["studies.SheetChange.jsonl"]) == sheets
    assert len(tables["studies.Carcass.jsonl"]) == (sheets - 1) * CARCASSES_PER_SHEET


def test_a_damaged_backup_restores_nothing(install, install_migrated, tmp_path):
    source, target = install_migrated(), install()
    Crew(source)
    source.manage("backup", tmp_path / "whole.zip")
    with zipfile.ZipFile(tmp_path / "whole.zip") as whole, zipfile.ZipFile(tmp_path / "cut.zip", "w") as cut:
        for name in whole.namelist():
            cut.writestr(name, b"" if "ApiToken" in name else whole.read(name))

    refused = target.manage("restore", tmp_path / "cut.zip", check=False)
    assert (refused.returncode, "rows of studies.ApiToken are missing" in refused.stderr) == (1, True)
    assert "people: 1" in target.manage("restore", tmp_path / "whole.zip")


def test_a_backup_that_does_not_fit_says_so_and_leaves_nothing(install_migrated, tmp_path):
    installation, drive = install_migrated(), tmp_path / "drive"
    drive.mkdir()
    installation.python(
        "import secrets; from studies.models import Study\n"
        "Study.objects.create(slug='creek', year=2020, note=secrets.token_hex(200_000))"
    )
    refused = installation.manage_short_of_room("backup", drive / "backup.zip")

    assert (refused.returncode, "No backup was made" in refused.stderr) == (1, True)
    assert "Traceback" not in refused.stderr
    assert list(drive.iterdir()) == []
