"""Which columns a kind of sheet shows, in what order, and what they start with."""

from dataclasses import dataclass, replace
from typing import Any

from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.datastructures import MultiValueDict

from studies.access import StudyRequest, study_view
from studies.description import KIND_WORDS, Description, Layout
from studies.models import Role, Study
from studies.own_form import may_start_filled
from studies.selectors import description_of
from studies.services.own_form import update_form
from studies.sheets.catalogue import built_in_for
from studies.sheets.forms import Form, Lines
from studies.sheets.tables import Column
from studies.sheets.tailoring import layout_of, needed_in_header, needed_on_lines
from studies.views.setup.saving import page_context, try_saving
from studies.wording import choice_label

HEADER = "header"
SHOWN, ON_REQUEST, HIDDEN = "shown", "on_request", "hidden"


@dataclass(frozen=True)
class Part:
    """A sheet's header, or the lines of one of its tables."""

    key: str
    title: str
    layout: Layout
    columns: dict[str, Column]
    shown: tuple[str, ...]
    usual: tuple[str, ...]
    needed: set[str]


def form_of_kind(study: Study, kind: str) -> Form:
    if form := study.catalogue.forms.get(kind):
        return form
    raise Http404("There is no such kind of sheet.")


def parts_of(form: Form, study: Description) -> list[Part]:
    plain = built_in_for(study).forms[form.kind]
    usual = {part.table: part.shown for part in plain.sections if isinstance(part, Lines)}
    header = layout_of(study, form.table_named, in_header=True)
    columns = {name: column for name, column in form.header.items() if name != "sheet_notes"}
    # Columns that the study's design has no use for cannot be brought back.
    unused = {column.name for table in plain.tables for column in table.columns if column.hidden}
    return [
        Part(
            HEADER, "Header", header, columns, form.header_shown, plain.header_shown, needed_in_header(plain)
        ),
        *(
            Part(
                lines.table,
                f"Lines: {form.table_named[lines.table].label.lower()}",
                layout_of(study, [lines.table]),
                {
                    column.name: column
                    for column in form.table_named[lines.table].row_columns
                    if column.name not in unused
                },
                lines.shown,
                usual[lines.table],
                needed_on_lines(plain, lines.table),
            )
            for lines in form.sections
            if isinstance(lines, Lines)
        ),
    ]


@study_view(Role.VIEWER, to_change=Role.ANALYST)
def lay_out(request: StudyRequest, study: Study, kind: str = "") -> HttpResponse:
    offered = study.catalogue.offered
    form = form_of_kind(study, kind or next(iter(offered)))
    parts, stored, problems = parts_of(form, description_of(study)), study.form_json, []
    posted = request.POST if request.method == "POST" else None
    if posted is not None:

        def save() -> None:
            update_form(study=study, user=request.user, change=lambda now: _changed(now, form, parts, posted))

        if not (problems := try_saving(request, stored, save)):
            return redirect(request.path)
    context = {
        "sheet": form,
        "kinds": offered.values(),
        "parts": [(part, [_row(part, *choice) for choice in _choices(part, posted)]) for part in parts],
    }
    problems = [replace(one, column="") if one.column.startswith("layouts") else one for one in problems]
    return render(request, "setup/sheet_layout.html", page_context(request, stored, problems) | context)


def _choices(part: Part, posted: QueryDict | None) -> list[tuple[str, str, str]]:
    """Each column's name, state and starting value, in order: as posted, or else as stored."""
    sent: MultiValueDict[str, str] = posted or MultiValueDict()
    names = [name for name in sent.getlist(part.key) if name in part.columns]
    unhidden_first = sorted(part.columns, key=lambda name: part.columns[name].hidden)
    choices = []
    for name in dict.fromkeys((*names, *part.shown, *unhidden_first)):
        state = HIDDEN if part.columns[name].hidden else SHOWN if name in part.shown else ON_REQUEST
        start = sent.get(f"{part.key}.{name}.start", part.layout.starts_with.get(name, ""))
        choices.append((name, sent.get(f"{part.key}.{name}.state", state), start.strip()))
    return choices


def _row(part: Part, name: str, state: str, start: str) -> dict[str, Any]:
    column = part.columns[name]
    states = {SHOWN: "Shown", ON_REQUEST: "On request", HIDDEN: "Hidden"}
    if column.own:
        states = {SHOWN: "Shown", HIDDEN: "Removed"}
    elif name in part.needed:
        states = {SHOWN: "Always"} if name in part.usual else {SHOWN: "Shown", ON_REQUEST: "On request"}
    codes = ("yes", "no") if column.kind == "flag" else column.choices if column.kind == "choice" else ()
    return {
        "column": column,
        "kind": {str(kind): words for kind, words in KIND_WORDS.items()}.get(column.kind, column.kind),
        "field": f"{part.key}.{name}",
        "state": state,
        "states": states.items(),
        "start": start,
        "may_start": may_start_filled(column),
        "options": [(str(code), choice_label(column, code)) for code in codes],
    }


def _changed(now: dict[str, Any], form: Form, parts: list[Part], posted: QueryDict) -> dict[str, Any]:
    layouts = [layout for layout in now["layouts"] if layout["table"] not in form.table_named]
    for part in parts:
        choices = _choices(part, posted)
        states = {name: state for name, state, _ in choices}
        for own in now["columns"]:
            if own["table"] in form.table_named and part.key == (
                HEADER if own["in_header"] else own["table"]
            ):
                own["removed"] = states.get(own["name"], HIDDEN if own["removed"] else SHOWN) == HIDDEN
        shown = tuple(name for name, state in states.items() if state == SHOWN)
        said = {
            "shown": [] if shown == part.usual else list(shown),
            "hidden": [name for name in states if states[name] == HIDDEN and not part.columns[name].own],
            "starts_with": {name: start for name, state, start in choices if start and state != HIDDEN},
        }
        if any(said.values()):
            layouts.append({"table": part.layout.table, "in_header": part.key == HEADER, **said})
    return {"columns": now["columns"], "layouts": layouts}
