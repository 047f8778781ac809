import os

import pytest

from tests.conftest import unavailable
from tests.services.stack import Installation, Missing, Postgres, program

QUICK_RECOVERY = {
    "ESCAPEMENT_CLAIM_SECONDS": "3",
    "ESCAPEMENT_REST_SECONDS": "0",
    "ESCAPEMENT_API_RATE": "9999/s",
}


@pytest.fixture(scope="package", autouse=True)
def _process_groups():
    if os.name == "nt":
        unavailable("A system with process groups")


@pytest.fixture(scope="session")
def postgres():
    try:
        program("redis-server")
        server = Postgres()
    except Missing as missing:
        unavailable(f"The program {missing}")
    yield server
    server.close()


@pytest.fixture
def install(tmp_path):
    made = []

    def make(**variables):
        made.append(Installation(tmp_path / f"installation-{len(made)}", **QUICK_RECOVERY | variables))
        return made[-1]

    yield make
    for installation in made:
        installation.close()
        print(installation.logs())  # Shown when the test has failed.


# Migrating an empty database takes seconds, so tests that are not about a first start copy one.
@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("migrated"))
    installation.manage("migrate")
    return installation.sqlite_file.read_bytes()


@pytest.fixture(scope="session")
def migrated_postgres(postgres, tmp_path_factory):
    """Each call gives the address of a new database that has its tables."""
    original = postgres.new_database()
    Installation(tmp_path_factory.mktemp("migrated"), DATABASE_URL=original).manage("migrate")
    return lambda: postgres.new_database(copy_of=original)


@pytest.fixture
def install_migrated(install, migrated_sqlite):
    def make(**variables):
        installation = install(**variables)
        installation.start_with(migrated_sqlite)
        return installation

    return make
