"""Values that speak against what a table's name or headings suggest."""

import re

from studies.exchange.laid_out.blocks import Block
from studies.exchange.mapped.events import column_pair, event_column
from studies.exchange.mapped.fits import Fit
from studies.exchange.mapped.vocabulary import wording
from studies.exchange.read.cells.tags import says_unmarked
from studies.exchange.words import filled, is_total, plain
from studies.sheets.set_up import PLACE_TABLES

MANY_ROUNDS = (
    "This seems to hold capture histories. Live fish caught in many rounds are not a design that Escapement "
    "has, so it cannot be imported. Histories of tagged carcasses can, as escapeMR's files."
)
BOTH_EVENTS = "it seems to hold both tagging and recovery"
_UNMARKED = {"unmarked", "untagged", "not marked", "no mark", "no tag"}
_NO = {"n", "no", "none", "0", "false"}


def veto(fit: Fit, *, exact: bool) -> str:
    """Why the block may not be this table, or "". `exact` is whether the file has the table's own name."""
    if fit.table.name in PLACE_TABLES:
        of_fish = any(
            wording(text).ideas - {"id", "mark", "recovery"} in ({"tag"}, {"sex"}) for text in fit.strange
        )
        return "it has tags or sexes, as a list of fish does" if of_fish else ""
    event = fit.table.tag_columns.get("tag")
    clean = exact and not fit.strange and not any(guess.rank for guess in fit.guesses.values())
    if (
        not clean
        and event in ("released", "recovered")
        and _holds_both(fit.block, released=event == "released", exact=exact)
    ):
        return BOTH_EVENTS
    if event not in ("released", "recaptured"):
        return ""
    if event == "recaptured" and not clean and not fit.columns & {"tag", "batch"}:
        return "it has no column of tags"
    width = len(fit.block.headings)
    rows = [
        row + [""] * (width - len(row))
        for _, row in fit.block.body[:: len(fit.block.body) // 5000 + 1]
        if len(filled(row)) > 1
    ]
    unmarked = _unmarked(fit, rows, clean=clean)
    if 2 * unmarked <= len(rows):
        return ""
    return (
        "most of its rows have no tag"
        if len(fit.block.body) >= 5000
        else f"{unmarked:,} of its {len(rows):,} rows have no tag"
    )


def _unmarked(fit: Fit, rows: list[list[str]], *, clean: bool) -> int:
    """By the column of tags, or by any other that calls fish unmarked."""
    at = {guess.meaning.column: position for position, guess in reversed(fit.guesses.items())}
    if clean and "count" in at:
        # A day on which no fish was tagged has no fish to lack a tag.
        rows = [row for row in rows if row[at["count"]] != "0"]
    marks = [at[name] for name in ("tag", "batch", "count", "second_tag", "recaptured_tag") if name in at]
    cells = [[row[position] for position in marks if row[position]] for row in rows if "tag" in at]
    # In the study's own format, an empty tag is one whose number was not written down.
    counts = [sum(all(map(says_unmarked, row)) and bool(row or not clean) for row in cells)]
    numberless = [row for row in rows if not any(row[at[name]] for name in ("tag", "batch") if name in at)]
    for heading in fit.block.headings:
        words = words_for_unmarked(heading.text) if heading.position not in fit.guesses else ()
        counts.append(sum(plain(row[heading.position]) in words for row in numberless if words))
    return max(counts)


def words_for_unmarked(heading: str) -> set[str]:
    of_marks = wording(heading).ideas - {"present"} in ({"mark"}, {"tagged"}, {"tag"})
    return _UNMARKED | _NO if of_marks else _UNMARKED


def _holds_both(block: Block, *, released: bool, exact: bool) -> bool:
    if dates := column_pair(block, "date"):
        # Each tagged carcass may have had its day of release looked up, and each release its recovery.
        pairs = zip(*(block.cells(position) for position in dates.values()), strict=True)
        return (
            not exact
            if released
            else any(filled([first]) and not filled([second]) for first, second in pairs)
        )
    if tags := column_pair(block, "tag"):
        # A tagging sheet may note its recaptures so, but has no fish with neither tag.
        rows = (row + [""] * len(block.headings) for _, row in block.body if filled(row[1:]))
        return not released or any(
            not any(row[at] for at in tags.values()) and not any(map(is_total, row)) for row in rows
        )
    return event_column(block) is not None


def holds_histories(block: Block) -> bool:
    """A string of 0 and 1 for each fish, or a column of them for each round, and no date."""
    if len(block.body) < 2 or any(
        wording(heading.text).ideas & {"date", "day"} for heading in block.headings
    ):
        return False
    rounds = 0
    for heading in block.headings:
        cells = set(filled(block.cells(heading.position)[:500]))
        named = re.search(r"\b(hist\w*|ch)\b", plain(heading.text))
        if cells and all(re.fullmatch(r"'?[012X]+" if named else r"'?[01]+", cell) for cell in cells):
            lengths = set(map(len, cells))
            if max(lengths) > 1 and (named or (min(lengths) == max(lengths) > 2 and len(cells) > 2)):
                return True
            rounds += cells == {"0", "1"} and bool(re.search(r"\d", heading.text))
    return rounds > 2
