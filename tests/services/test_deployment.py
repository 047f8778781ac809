"""The compose file's commands and health checks, against real services. Docker itself is not run."""

import re

import requests

from tests.services.client import CARCASSES_PER_SHEET, Crew
from tests.services.stack import COMPOSE, ROOT, wait_for


def test_the_compose_services_start_from_nothing_and_analyse_a_study(postgres, install):
    installation = install(DATABASE_URL=postgres.new_database(), ESCAPEMENT_LOG_LEVEL="INFO")
    installation.start_redis()
    assert not installation.healthy("web")
    assert not installation.healthy("beat")

    web = installation.start_service("web")
    installation.wait_until_ready()
    installation.start_service("worker")
    installation.start_service("beat")
    crew = Crew(installation)
    slug = crew.new_study()
    crew.submit(slug)

    assert crew.carcasses_analysed(slug) == CARCASSES_PER_SHEET
    for service in ("web", "worker", "beat"):
        assert wait_for(lambda service=service: installation.healthy(service), f"{service} to be healthy")
    assert requests.get(f"{installation.url}/static/css/base.css", timeout=30).ok
    assert re.search(rf"POST '/api/v1/studies/{slug}/sheets/' 201 \d+ ms user=operator", web.log.read_text())


def test_serve_starts_a_worker_of_its_own_when_given_redis(migrated_postgres, install):
    installation = install(DATABASE_URL=migrated_postgres())
    installation.start_redis()
    crew = Crew(installation)
    server = installation.serve("--no-examples")
    slug = crew.new_study()
    crew.submit(slug)

    assert crew.carcasses_analysed(slug) == CARCASSES_PER_SHEET
    assert (
        "pong" in installation.run(["celery", "-A", "escapement_site", "inspect", "ping", "-t", "5"]).stdout
    )
    server.running.terminate()
    assert server.running.wait(timeout=60) == 0


def test_behind_a_tls_proxy_the_deployment_check_is_clean_and_http_is_redirected(install_migrated):
    installation = install_migrated(ESCAPEMENT_URL="https://salmon.example")
    assert "no issues" in installation.manage("check", "--deploy", "--fail-level", "WARNING")
    installation.serve("--no-examples")

    def get(**headers):
        return requests.get(
            f"{installation.url}/sign-in/", headers=headers, allow_redirects=False, timeout=30
        )

    assert get().headers["Location"] == "https://salmon.example/sign-in/"
    proxied = get(Host="salmon.example", **{"X-Forwarded-Proto": "https"})
    assert proxied.status_code == 200
    assert "Secure" in proxied.headers["Set-Cookie"]
    assert "max-age" in proxied.headers["Strict-Transport-Security"]
    assert "unsafe" not in proxied.headers["Content-Security-Policy"]


def test_every_service_has_a_health_check_and_bounded_logs_and_no_built_in_secret():
    for name, service in COMPOSE.items():
        assert service["healthcheck"]["test"], name
        assert service["logging"]["options"]["max-size"], name
        secrets = [
            value for key, value in service.get("environment", {}).items() if re.search("PASS|SECRET", key)
        ]
        assert all(re.fullmatch(r"\$\{\w+:(\?.*|-)\}", value) for value in secrets), name
    assert COMPOSE["db"]["volumes"]
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.M) == ["escapement"]


def test_compose_passes_on_every_documented_setting_and_an_empty_one_is_the_default(install_migrated):
    documented = re.findall(
        r"^\| `(ESCAPEMENT_\w+)`", (ROOT / "docs" / "guides" / "deployment.md").read_text("utf-8"), re.M
    )
    documented.remove("ESCAPEMENT_DATA_DIR")  # The volume.
    given = COMPOSE["web"]["environment"]
    defaults = {name: re.fullmatch(rf"\$\{{{name}:-(.*)\}}", given[name])[1] for name in documented}

    printed = install_migrated(**defaults).python(
        "from django.conf import settings as s\n"
        "print(s.RUN_STAGE_SECONDS, s.RUN_CLAIM_SECONDS, s.REST_FRAMEWORK['DEFAULT_THROTTLE_RATES']['user'])"
    )
    assert printed.split() == ["300", "30.0", "600/minute"]


def test_sqlite_flushes_each_commit_right_through_the_drive(install_migrated):
    printed = install_migrated().python(
        "from django.db import connection\n"
        "for name in ('synchronous', 'fullfsync'):\n"
        "    print(*connection.cursor().execute(f'PRAGMA {name}').fetchone())"
    )
    assert printed.split() == ["2", "1"]
