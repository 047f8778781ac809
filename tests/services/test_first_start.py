"""What a newcomer meets."""

import re
import socket

import requests

from escapement_site.network import own_addresses
from tests.services.stack import wait_for


def test_the_printed_password_leads_to_the_adams_estimate(install):
    installation = install()
    server = installation.serve()
    password = wait_for(lambda: re.search(r"Password: (\S+)", server.log.read_text()), "the password")[1]

    with requests.Session() as browser:
        sign_in = browser.get(f"{installation.url}/studies/adams-1995/", timeout=60)
        assert "/sign-in/" in sign_in.url
        form = {
            "username": "admin",
            "password": password,
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        page = browser.post(sign_in.url, form, timeout=60).text
    assert "199,070" in page
    assert "208,350" in page

    second = installation.manage("serve", "--port", installation.port, check=False)
    assert (second.returncode, "Set PORT to a free port" in second.stderr) == (1, True)


def test_a_camp_laptop_answers_to_its_own_names_and_shows_where_it_is(install_migrated):
    def status_as(host):
        headers = {"Host": f"{host}:{installation.port}"}
        return requests.get(f"{installation.url}/sign-in/", headers=headers, timeout=60).status_code

    installation = install_migrated(PYTHONUTF8="1")
    options = ["--host", "0.0.0.0", "--no-examples", "--port", str(installation.port)]
    server = installation.spawn("serve", ["escapement", *options])
    installation.wait_until_ready()
    addresses = [str(address) for address in own_addresses() if address.version == 4]
    name = socket.gethostname().partition(".")[0]

    assert {status_as(host) for host in ("localhost", name, f"{name}.local", *addresses)} == {200}
    assert {status_as(host) for host in ("salmon.example", "203.0.113.9")} == {400}
    printed = server.log.read_text("utf-8")
    assert f"Escapement is at http://{[*addresses, 'localhost'][0]}:{installation.port}/" in printed
    assert ("█" in printed) == bool(addresses)
