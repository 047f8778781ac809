"""A program written against an earlier release keeps working. Anything may be added, and nothing taken away.

tests/fixtures/offered.py wrote the lists. Never change one; add one for each release.
"""

import json
from pathlib import Path

import pytest

from tests.fixtures import offered

RELEASES = sorted(Path(offered.__file__).parent.glob("offered-*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def then(request):
    return json.loads(request.param.read_text("utf-8"))


def positional(arguments):
    end = next((place for place, word in enumerate(arguments) if word.startswith("*")), len(arguments))
    return [word.rstrip("=") for word in arguments[:end]]


def accepts_every_call(now, then):
    """Whether each call that fitted the earlier arguments fits these, and means the same."""
    names = {word.rstrip("=") for word in now}
    return (
        positional(now)[: len(positional(then))] == positional(then)
        and ("*args" not in then or positional(now) == positional(then))
        and all(word.rstrip("=") in names for word in then if word != "*")
        and all(word in then for word in now if word[-1] != "=" and word[0] != "*")
    )


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a b= * c", True),
        ("a= b= d= * c= e=", True),
        ("a b= c", True),
        ("b a= * c", False),
        ("a d= b= * c", False),
        ("a * b= c", False),
        ("a b * c", False),
        ("a renamed= * c", False),
        ("a b=", False),
        ("a b= * c d", False),
    ],
)
def test_what_counts_as_a_break(now, fits):
    assert accepts_every_call(now.split(), ["a", "b=", "*", "c"]) is fits


def test_names_import_and_take_the_same_arguments(then):
    broken = {}
    for name, was in then["names"].items():
        try:
            now = offered.describe(name) or {}
        except (ImportError, AttributeError):
            broken[name] = "has gone"
            continue
        if was and "values" in was and not set(was["values"]) <= set(now.get("values", ())):
            broken[name] = f"allowed {was['values']}"
        if was and "arguments" in was and not accepts_every_call(now.get("arguments", []), was["arguments"]):
            broken[name] = f"took {was['arguments']}, and takes {now.get('arguments')}"

    assert broken == {}


def test_tasks_keep_their_names_and_arguments(then):
    now = offered.tasks()

    assert [name for name in then["tasks"] if name not in now] == []
    assert [name for name, was in then["tasks"].items() if not accepts_every_call(now[name], was)] == []


@pytest.mark.parametrize("part", [part for part in offered.LISTS if part != "json_keys"])
def test_nothing_has_gone(then, part):
    assert sorted(set(then[part]) - set(offered.LISTS[part]())) == []


def test_answers_keep_their_keys(db):
    now = set(offered.json_keys())

    for release in RELEASES:
        assert sorted(set(json.loads(release.read_text("utf-8"))["json_keys"]) - now) == [], release.name
