"""A column's heading, which may stand over several rows."""

import re
from dataclasses import dataclass

from studies.exchange.mapped.meanings import Guess, guess_meaning, is_heading, tally_guess
from studies.exchange.mapped.vocabulary import wording
from studies.exchange.read.cells.dates import written_date
from studies.exchange.read.cells.numbers import is_number
from studies.exchange.words import filled, is_missing
from studies.sheets.catalogue import Catalogue
from studies.sheets.kinds.carcass import CARCASSES
from studies.sheets.tables import TableLayout

_UNIT = re.compile(
    r"\(.*\)|\[.*\]|mm|cm|km|g|%|#|n|no\.?|min|units?|text|code|number"
    r"|y/n|m/f\S*|[ymd]+([-/. ][ymd]+)+|hh:?mm",
    re.IGNORECASE,
)
# A workbook keeps the headings 0%, 50% and 100% as numbers.
_SHARES = {"0": "0%", "0.5": "50%", "1": "100%", "50": "50%", "100": "100%"}


@dataclass(frozen=True)
class Heading:
    position: int
    # With the headings above it and without, fullest first. Empty for an unnamed column.
    readings: tuple[str, ...]

    @property
    def text(self) -> str:
        return self.readings[0] if self.readings else ""

    def guess(self, table: TableLayout) -> tuple[str, Guess | None]:
        for reading in self.readings:
            if guess := guess_meaning(table, reading):
                return reading, guess
        return self.text, None


def _with_shares(row: list[str]) -> list[str]:
    return [_SHARES.get(cell, cell) for cell in row] if {"0.5", "50"} & set(row) and "0" in row else row


def holds_data(row: list[str]) -> bool:
    return any(written_date(cell) or is_number(cell) for cell in _with_shares(row) if cell)


def heading_count(catalogue: Catalogue, row: list[str]) -> int:
    if holds_data(row):
        return 0
    return sum(is_heading(catalogue, cell) for cell in _with_shares(filled(row)) if not cell.endswith(":"))


def heading_span(catalogue: Catalogue, rows: list[list[str]], at: int, floor: int) -> tuple[int, int]:
    """The rows, around row `at`, that make up the headings."""
    start, end = at, at + 1
    while start > max(floor, at - 3) and (_is_rule(rows[start - 1]) or _groups(catalogue, rows[start - 1])):
        start -= 1
    while end < min(len(rows), at + 4) and (
        _is_rule(rows[end]) or _continues(catalogue, rows[start:end], rows[end])
    ):
        end += 1
    return start, end


def _is_rule(row: list[str]) -> bool:
    return any(row) and all(re.fullmatch(r"[-:=]{2,}|", cell) for cell in row)


def _groups(catalogue: Catalogue, row: list[str]) -> bool:
    cells = filled(row)
    if not cells or holds_data(row) or any(cell.endswith(":") for cell in cells):
        return False
    return len(cells) > 1 or (not row[0] and is_heading(catalogue, cells[0]))


def _is_units(row: list[str]) -> bool:
    # A first cell that stands alone, such as N, is more likely a reach's code.
    return any(row[1:]) and all(_UNIT.fullmatch(cell) for cell in filled(row))


def _could_be_values(catalogue: Catalogue, headings: list[str], row: list[str]) -> bool:
    """With no date to tell data by, N or no is a code or an answer wherever its column takes one."""
    kinds = {column.name: column.kind for table in catalogue.tables.values() for column in table.columns}
    names = ["_".join(heading.lower().split()) for heading in headings]
    return (
        "date" not in names
        and kinds.keys() >= set(filled(names))
        and all(kinds.get(name) in ("text", "flag") for name, cell in zip(names, row, strict=False) if cell)
    )


def _continues(catalogue: Catalogue, above: list[list[str]], row: list[str]) -> bool:
    if holds_data(row):
        return False
    last = next(other for other in reversed(above) if not _is_rule(other))
    last = last + [""] * (len(row) - len(last))
    if _could_be_values(catalogue, last, row):
        return False
    # Only a heading that spans columns, or is repeated over them, can have others beneath it.
    return _is_units(row) or any(
        at and cell and (not last[at] or last[at] == last[at - 1]) and is_heading(catalogue, cell)
        for at, cell in enumerate(_with_shares(row))
    )


def _facet_names(cell: str) -> frozenset[str] | None:
    """For a heading such as Male or 50%, which says little without the one above it."""
    words = wording(cell)
    guess = None if words.strange or not cell else tally_guess(CARCASSES, words)
    if guess is None or words.ideas <= {"tag", "mark", "spawned", "percent", "adipose", "clip", "count"}:
        return None
    return frozenset(name for name, _ in guess.meaning.facets)


def _runs(lowest: list[str]) -> list[list[int]]:
    """Neighbours that one heading may span: Male, Female, Total, and then again."""
    runs: list[list[int]] = []
    # Beside "No tag", "Tag" is a kind of fish and not a number.
    if any(wording(cell).ideas == {"untagged"} for cell in lowest):
        lowest = ["tagged" if wording(cell).ideas in ({"tag"}, {"mark"}) else cell for cell in lowest]
    for at, cell in enumerate(lowest):
        names = _facet_names(cell)
        if names is None:
            continue
        run = runs[-1] if runs and runs[-1][-1] == at - 1 else []
        kinds = {_facet_names(lowest[other]) for other in run} - {frozenset()}
        repeats = any(wording(lowest[other]).ideas == wording(cell).ideas for other in run)
        if run and not repeats and (not names or kinds <= {names}):
            run.append(at)
        else:
            runs.append([at])
    # A Total after the last group, where the group before it has none, is the whole row's.
    ideas = [[wording(lowest[at]).ideas for at in run] for run in runs[-2:]]
    if len(ideas) == 2 and ideas[1] == [*ideas[0], {"total"}]:
        runs[-1].pop()
    return runs


def _spread(catalogue: Catalogue, row: list[str], runs: list[list[int]]) -> list[str]:
    """Each group heading written over every column that it spans. It may be centred, or split by a scan."""
    spread = list(row)
    for run in runs:
        labels = list(dict.fromkeys(row[at] for at in run if row[at]))
        if labels and sum(is_heading(catalogue, label) for label in labels) <= 1:
            spread[run[0] : run[-1] + 1] = [" ".join(labels)] * len(run)
            continue
        for at in run:
            follows_group = at > run[0] or any(other[-1] == at - 1 for other in runs)
            spread[at] = row[at] or (spread[at - 1] if follows_group else "")
    return spread


def headings_of(catalogue: Catalogue, rows: list[list[str]], width: int) -> list[Heading]:
    rows = [_with_shares(row) + [""] * (width - len(row)) for row in rows if not _is_rule(row)]
    if not rows:
        return [Heading(at, ()) for at in range(width)]
    units = rows.pop() if len(rows) > 1 and _is_units(rows[-1]) else [""] * width
    runs = _runs(rows[-1])
    spanned = {at for run in runs for at in run}
    stack = [*(_spread(catalogue, row, runs) for row in rows[:-1]), rows[-1]]
    headings = []
    for at in range(width):
        words = list(dict.fromkeys(" ".join(row[at].split()) for row in stack if not is_missing(row[at])))
        unit = "" if is_missing(units[at]) else f" ({units[at].strip('()[]')})"
        readings = [" ".join(words[skip:]) + unit for skip in range(len(words))]
        # Male under a group that is not understood must not pass for all males, nor Head over Tag for a tag.
        needs_group = at in spanned and (rows[-1].count(rows[-1][at]) > 1 or _facet_names(rows[-1][at]))
        needs_group = needs_group or wording(" ".join(words[:-1])).ideas in ({"other"}, {"wire"})
        headings.append(Heading(at, tuple(readings[:1] if needs_group else readings)))
    return headings
