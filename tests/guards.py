"""Finding every role check in the source, and seeing which of them have turned someone away."""

import ast
import inspect
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from django.core.exceptions import PermissionDenied

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("escapement_site", "estimators", "studies")
REFUSALS = {"PermissionDenied", "HttpResponseForbidden", "require"}


def role_checks():
    """As (file, line): refusals, views and lookups that ask for a role, and calls of helpers that do."""
    found = set()
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        tree = ast.parse(path.read_text("utf-8"))
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        helpers, known = set(), None
        while helpers != known:
            known = helpers
            helpers = {f.name for f in functions if any(_checks(statement, known) for statement in f.body)}
        found |= {(path, call.lineno) for call in _checks(tree, helpers)}
    return found


def _checks(tree, helpers):
    return [call for call in ast.walk(tree) if isinstance(call, ast.Call) and _is_check(call, helpers)]


def _is_check(call, helpers):
    callee = ast.unparse(call.func).removeprefix("self.")
    name = callee.rpartition(".")[2]
    arguments = (*call.args, *call.keywords)
    if name == "study_view":
        return list(map(ast.unparse, arguments)) != ["Role.VIEWER"]
    if name == "study_for":
        return len(arguments) > 2
    return name in REFUSALS or callee in helpers


@contextmanager
def refusing_lines():
    """Gathers (file, line) of every call that was under way when someone was refused."""
    lines = set()

    def note(error, *arguments):
        frame = inspect.currentframe()
        while frame := frame.f_back:
            lines.add((Path(frame.f_code.co_filename), frame.f_lineno))
            # A decorator refuses before its view is called, so the view's own lines are not on the stack.
            if frame.f_code.co_name == "guarded" and "needed" in frame.f_locals and not _entered(frame):
                view = inspect.unwrap(frame.f_locals["view"])
                source, first = inspect.getsourcelines(view)
                at = next(at for at, line in enumerate(source) if line.startswith("@study_view"))
                lines.add((Path(view.__code__.co_filename), first + at))

    with patch.object(PermissionDenied, "__init__", note):
        yield lines


def _entered(frame):
    return "require(" not in inspect.getframeinfo(frame).code_context[0]
