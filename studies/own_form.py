"""What a study may say of its own form, and making a new column for it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from pydantic import ValidationError

from studies.cleaning import clean_value
from studies.description import Description, Layout, OwnColumn, OwnForm
from studies.exclusions import REASON_COLUMNS
from studies.problems import Problem, Refused, validation_problems
from studies.sheets.catalogue import Catalogue, built_in_for, catalogue_of
from studies.sheets.tables import HEADER_COLUMNS, Column
from studies.sheets.tailoring import needed_in_header, needed_on_lines

# A name that was built in by this release can never have been a study's own.
_OWN_COLUMNS_SINCE = (0, 2)
# These mean something to the importer, the checks or the API's tables on every kind of sheet.
_RESERVED = {
    *HEADER_COLUMNS,
    *REASON_COLUMNS,
    *("tag", "batch", "mark", "sex", "count", "tally", "examined", "tagged", "species", "only_species"),
    *("sheet", "id", "kind", "status", "version", "table", "year", "unused"),
    # Every object in a browser has this already.
    "constructor",
}


def with_column(
    study: Description,
    *,
    table: str,
    label: str,
    kind: str = "text",
    name: str = "",
    choices: Sequence[str] = (),
    in_header: bool = False,
    meaning: str = "",
) -> Description:
    """The new column is the last of `columns`. Without a name it gets a free one. Raises Refused."""
    values = {"table": table, "label": label, "kind": kind, "choices": choices, "meaning": meaning}
    try:
        column = OwnColumn.model_validate(
            values | {"name": name or _free_name(study, table, label), "in_header": in_header}
        )
    except ValidationError as error:
        raise Refused(validation_problems(error)) from None
    changed = study.model_copy(update={"columns": [*study.columns, column]})
    if problems := form_problems(changed, before=study):
        raise Refused(problems)
    return changed


def _free_name(study: Description, table: str, label: str) -> str:
    form = catalogue_of(study).form_of_table.get(table)
    taken = _RESERVED.union(*(layout.by_name for layout in form.tables)) if form else _RESERVED
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", letters)).lstrip("0123456789_")[:32].strip("_") or "column"
    names = (stem if number == 1 else f"own_{stem}{number - 1 if number > 2 else ''}" for number in count(1))
    return next(name for name in names if name not in taken)


def for_next_year(study: Description) -> dict[str, Any]:
    """The form without its removed columns, which were kept only for their cells."""
    form = study.model_dump(include=set(OwnForm.model_fields))
    form["columns"] = [column for column in form["columns"] if not column["removed"]]
    tables = catalogue_of(study).tables
    for layout in form["layouts"]:
        columns = tables[layout["table"]].by_name
        gone = {name for name, column in columns.items() if column.own and column.hidden}
        layout["shown"] = [name for name in layout["shown"] if name not in gone]
        layout["starts_with"] = {
            name: cell for name, cell in layout["starts_with"].items() if name not in gone
        }
    return form


def form_problems(study: Description, source: str = "", before: Description | None = None) -> list[Problem]:
    """`before` is the stored study that is being changed. Without it, the form comes from a file."""
    built_in = built_in_for(study)
    faults = [
        (f"columns.{number}.{key}", value, message)
        for number, column in enumerate(study.columns, start=1)
        for key, value, message in _column_faults(column, study.columns[: number - 1], built_in, before)
    ]
    if not faults:
        catalogue = catalogue_of(study)
        faults = [
            (f"layouts.{number}.{key}", value, message)
            for number, layout in enumerate(study.layouts, start=1)
            for key, value, message in _layout_faults(
                layout, study.layouts[: number - 1], built_in, catalogue
            )
        ]
    return [Problem(message, source, column=key, value=value) for key, value, message in faults]


Faults = Iterator[tuple[str, str, str]]


def _column_faults(
    column: OwnColumn, earlier: list[OwnColumn], built_in: Catalogue, before: Description | None
) -> Faults:
    if not (form := built_in.form_of_table.get(column.table)):
        yield "table", column.table, f"Use one of: {', '.join(built_in.sheet_tables)}."
        return
    tables = form.table_named if column.in_header else {column.table: form.table_named[column.table]}
    old = next((one for one in before.columns if one.key == column.key), None) if before else None
    # What a later release builds in must not spoil a form that was made before it.
    rivals = [
        rival
        for table in tables.values()
        for rival in table.columns
        if rival.since <= _OWN_COLUMNS_SINCE or (before and not old)
    ]
    others = [
        one for one in earlier if one.table in tables or (one.in_header and one.table in form.table_named)
    ]
    if column.name in _RESERVED or any(rival.name == column.name for rival in rivals):
        yield "name", column.name, f"This name is built in. Use that column, or call yours own_{column.name}."
    elif any(one.name == column.name for one in others):
        yield "name", column.name, "The sheet has a column of this name already, if only a removed one."
    elif not column.removed:
        labels = [rival.label for rival in rivals] + [one.label for one in others if not one.removed]
        if column.label.casefold() in map(str.casefold, labels):
            yield (
                "label",
                column.label,
                "The sheet has a column with this heading. Use it, or choose another.",
            )


def _layout_faults(
    layout: Layout, earlier: list[Layout], built_in: Catalogue, catalogue: Catalogue
) -> Faults:
    if not (form := catalogue.form_of_table.get(layout.table)):
        yield "table", layout.table, f"Use one of: {', '.join(catalogue.sheet_tables)}."
        return
    tables = form.table_named if layout.in_header else [layout.table]
    if any(one.table in tables and one.in_header == layout.in_header for one in earlier):
        yield "table", layout.table, "This part of the sheet is laid out twice. Keep one."
    plain = built_in.forms[form.kind]
    if layout.in_header:
        columns = {name: column for name, column in form.header.items() if name != "sheet_notes"}
        needed = needed_in_header(plain)
    else:
        columns = {column.name: column for column in form.table_named[layout.table].row_columns}
        needed = needed_on_lines(plain, layout.table)
    for key in ("shown", "hidden", "starts_with"):
        for name in getattr(layout, key):
            if name not in columns:
                yield key, name, f"There is no such column here. Use any of: {', '.join(columns)}."
            elif key == "hidden" and name in needed:
                yield key, name, f"The sheet cannot do without {columns[name].label}, so it cannot be hidden."
            elif key == "hidden" and columns[name].own:
                yield key, name, "This is one of the study's own columns. Set its removed = true instead."
            elif key == "starts_with" and (fault := _start_fault(columns[name], layout.starts_with[name])):
                yield f"{key}.{name}", layout.starts_with[name], fault


def may_start_filled(column: Column) -> bool:
    """A day, place, tag or count that was filled in unasked could change an estimate unseen."""
    never = ("date", "site", "reach", "tag", "sample_number", "count", "examined", "tagged", "sets")
    return not column.event and column.name not in never


def _start_fault(column: Column, value: str) -> str:
    if not may_start_filled(column):
        return f"{column.label} is typed afresh each time, so it cannot have a starting value."
    try:
        clean_value(column, value)
    except ValueError as error:
        return f"{column.label} cannot start with this. {error}"
    return ""
