"""Every page, with awkward values for each of its parameters. None may be a server error.

Pages are found from the routes. Their parameters are the fields of their forms, the queries of links to them,
and whatever names their views are seen to ask for, so a new page is swept with no change here.
"""

import copy
import re
from collections import defaultdict
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

import lxml.html
import pytest
from django.db import connection, transaction
from django.http import QueryDict
from django.urls import resolve

from estimators.runs.waiting import analyse_now
from studies.models import User
from tests.routes import routes_of
from tests.seasons import small_season

AWKWARD = ("a\x00b", "9" * 30, "nan", "=<é🐟\"'%s{" * 500, "-1", "²", "0001-01-01", "")
FORM = "application/x-www-form-urlencoded"


@dataclass
class Page:
    method: str
    path: str
    # Values that the page accepts, so that an awkward one gets past the checks of the others.
    usual: dict = field(default_factory=dict)

    def ask(self, client, values, path=None):
        """The answer, with whatever it changed undone."""
        path, query = path or self.path, urlencode(self.usual | values)
        cookies = copy.deepcopy(client.cookies)
        with transaction.atomic():
            answer = client.get(f"{path}?{query}") if self.method == "GET" else client.post(path, query, FORM)
            transaction.set_rollback(True)
        client.cookies = cookies
        return answer


@pytest.fixture
def names_asked_for(monkeypatch):
    names, look_up = set(), QueryDict.__getitem__

    def noting(method):
        return lambda self, name, *more: (names.add(name), method(self, name, *more))[1]

    monkeypatch.setattr(QueryDict, "__getitem__", noting(look_up))
    monkeypatch.setattr(QueryDict, "__contains__", noting(dict.__contains__))
    monkeypatch.setattr(QueryDict, "getlist", noting(QueryDict.getlist))
    return names


def as_strict_as_postgresql(execute, sql, values, many, context):
    if any(isinstance(value, str) and "\x00" in value for value in values or ()):
        raise ValueError("NUL in a query")
    return execute(sql, values, many, context)


def requests_offered_by(answer, path):
    if not (answer.get("Content-Type", "").startswith("text/html") and answer.content.strip()):
        return
    document = lxml.html.fromstring(answer.content.decode())
    for form in document.iter("form"):
        method = "POST" if form.get("hx-post") else form.method
        target = form.get("hx-post") or form.get("hx-get") or form.get("action") or ""
        values = {each.name: "" for each in form.inputs if each.name and each.get("type") != "checkbox"}
        values |= dict(form.form_values())
        for button in [*form.xpath(".//button[@name]"), None]:
            pressed = {} if button is None else {button.get("name"): button.get("value", "")}
            yield method, urlsplit(urljoin(path, target)).path, values | pressed
    for link in document.xpath("//a/@href | //@hx-get"):
        address = urlsplit(urljoin(path, link))
        if address.query and not address.netloc:
            yield "GET", address.path, dict(parse_qsl(address.query))


def shape(name):
    """The rows of a table are swept as one."""
    return re.sub(r"\d+", "0", name)


def pages_of(client, routes):
    """Each route by GET and POST, once for each set of names that the site's own pages send to it."""
    pages = {}
    for route in routes:
        for method, path, values in requests_offered_by(
            Page("GET", route.address).ask(client, {}), route.address
        ):
            pages.setdefault(
                (method, resolve(path).route, frozenset(map(shape, values))), Page(method, path, values)
            )
    offered = {(method, route) for method, route, _ in pages}
    bare = [Page(method, route.address) for route in routes for method in ("GET", "POST")]
    return [
        *pages.values(),
        *(page for page in bare if (page.method, resolve(page.path).route) not in offered),
    ]


def awkward_paths(route):
    for gap in re.finditer(r"<\w+>", route.pattern):
        place = route.pattern[: gap.start()].count("/") + 1
        for value in ("a%00b", "9" * 30):
            parts = route.address.split("/")
            parts[place] = re.sub(r"<\w+>", value, route.pattern.split("/")[place - 1])
            yield "/".join(parts)


@pytest.mark.timeout(900)
@pytest.mark.usefixtures("_reports_left_blank")
def test_no_parameter_of_any_page_causes_a_server_error(make_study, owner, client_for, names_asked_for):
    def failure(page, values, path=None):
        try:
            with connection.execute_wrapper(as_strict_as_postgresql):
                status = page.ask(client, values, path).status_code
        except Exception as error:
            status = repr(error)[:100]
        if not (isinstance(status, int) and status < 500):
            failures.append(f"{page.method} {path or page.path} {str(values)[:60]}: {status}")

    User.objects.filter(pk=owner.pk).update(is_superuser=True)
    study = make_study(**small_season(tags=12, found=6))
    analyse_now(study)
    routes = [route for route in routes_of(study, owner) if not route.pattern.startswith("api/")]
    client, failures, swept = client_for(owner), [], defaultdict(set)

    for page in pages_of(client, routes):
        done = swept[page.method, resolve(page.path).route]
        page.usual.pop("csrfmiddlewaretoken", None)
        names_asked_for.clear()
        failure(page, {})
        while waiting := sorted(name for name in {*page.usual, *names_asked_for} if shape(name) not in done):
            done.add(shape(waiting[0]))
            for value in AWKWARD:
                failure(page, {waiting[0]: value})
    for route in routes:
        for path in awkward_paths(route):
            failure(Page("GET", route.address), {}, path)

    assert client.get("/account/").status_code == 200, "the sweep was signed out on its way"
    assert "study" in swept["GET", "planner/"]
    assert any("version" in names for (_, route), names in swept.items() if route.endswith("/review/"))
    assert sum(map(len, swept.values())) > 100
    assert not failures, "\n".join(failures)
