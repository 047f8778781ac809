"""A study's tables as data frames with every column present and typed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from studies.columns import Column, Row, TableLayout
from studies.contents import StudyContents
from studies.counting import LeftOut, what_counts
from studies.description import Description, Rules
from studies.designs import DesignRecord
from studies.live_sample import examined_alive
from studies.rounds import reach_roles
from studies.sheets.catalogue import BUILT_IN, Catalogue, catalogue_of
from studies.tags import tag_key


@dataclass(frozen=True, eq=False)
class Season:
    """Read-only, and hashed by identity so that stages can cache what they share.

    Missing text and codes are "", numbers NaN, dates NaT and flags False. A column's documented default
    is filled in: a row without a count has count 1. A reach without a section is its own section, and a
    site without a group its own group. Except in live tagging, a census or given area sets its reaches' role.
    A batch that is spelt in several ways takes its first spelling. Releases also have
    `secondary_mark_blank`, which tells an empty cell from a no, and passage counts have `minutes_blank`.
    """

    description: Description
    reaches: pd.DataFrame
    sites: pd.DataFrame
    effort: pd.DataFrame
    releases: pd.DataFrame
    recaptures: pd.DataFrame
    carcasses: pd.DataFrame
    resurveys: pd.DataFrame
    live_counts: pd.DataFrame
    passage_counts: pd.DataFrame
    samples: pd.DataFrame
    fecundity: pd.DataFrame
    wire_tags: pd.DataFrame
    mark_rates: pd.DataFrame
    history: pd.DataFrame
    # What an analyst left out, or counted as unmarked. The frames have it done.
    exclusions: Sequence[LeftOut] = ()
    redd_counts: pd.DataFrame = field(default_factory=lambda: _frame(BUILT_IN.tables["redd_counts"], []))
    # In a live second sample, the tag of each sighting after a fish's first.
    seen_again: Sequence[str] = ()

    @property
    def rules(self) -> Rules:
        return self.description.rules

    @property
    def design(self) -> DesignRecord:
        return self.description.design_record

    @cached_property
    def catalogue(self) -> Catalogue:
        return catalogue_of(self.description)

    @classmethod
    def from_contents(cls, contents: StudyContents) -> "Season":
        contents, exclusions = what_counts(contents)
        alive = contents.description.design_record.examines_live_fish
        contents, seen_again = examined_alive(contents) if alive else (contents, [])
        tables = catalogue_of(contents.description).tables
        names = [part.name for part in fields(cls) if part.name in tables]
        frames = {name: _frame(tables[name], contents.rows(name)) for name in names}
        for places, grouping in ((frames["reaches"], "section"), (frames["sites"], "group")):
            _fill(places, "name", places["code"])
            _fill(places, grouping, places["name"])
        reaches = frames["reaches"]
        if not contents.description.design_record.tags_live_fish:
            roles = reach_roles(contents.description, zip(reaches["area"], reaches["role"], strict=True))
            reaches["role"] = pd.Series(roles, dtype=object)
        carcasses = frames["carcasses"]
        has_tag = (carcasses["tag"] != "") | (carcasses["batch"] != "")
        _fill(carcasses, "mark", has_tag.map({True: "tag", False: "none"}))
        frames["releases"]["secondary_mark_blank"] = np.array(
            ["secondary_mark" not in row for row in contents.rows("releases")], dtype=bool
        )
        frames["passage_counts"]["minutes_blank"] = np.array(
            ["minutes" not in row for row in contents.rows("passage_counts")], dtype=bool
        )
        _spell_batches_alike(frames["releases"], frames["recaptures"], carcasses)
        return cls(contents.description, exclusions=exclusions, seen_again=seen_again, **frames)


def _spell_batches_alike(*frames: pd.DataFrame) -> None:
    first: dict[str, str] = {}
    for frame in frames:
        spellings = {typed: first.setdefault(tag_key(typed), typed) for typed in frame["batch"].unique()}
        if any(typed != spelling for typed, spelling in spellings.items()):
            frame["batch"] = frame["batch"].map(spellings).astype(object)


def _fill(frame: pd.DataFrame, column: str, fallback: pd.Series) -> None:
    frame[column] = frame[column].where(frame[column] != "", fallback)


def _frame(layout: TableLayout, rows: list[Row]) -> pd.DataFrame:
    """A study's own columns are not analysed, even one that has the name of a newer built-in column."""
    if not rows:
        return _empty_frame(layout.name).copy()
    recorded = set().union(*rows) - {column.name for column in layout.columns if column.own}
    return _typed_frame(layout.name, rows, recorded)


@cache
def _empty_frame(table: str) -> pd.DataFrame:
    """Most of a season's tables are empty, and pandas copies a frame far faster than it makes one."""
    return _typed_frame(table, [], set())


def _typed_frame(table: str, rows: list[Row], recorded: set[str]) -> pd.DataFrame:
    columns = BUILT_IN.tables[table].columns
    return pd.DataFrame({column.name: _values(column, rows, column.name in recorded) for column in columns})


def _values(column: Column, rows: list[Row], recorded: bool) -> np.ndarray | pd.Series:
    def cells(missing: object) -> list[Any]:
        name = column.name
        return [row.get(name, missing) for row in rows] if recorded else [missing] * len(rows)

    if column.kind == "date":
        return pd.to_datetime(pd.Series(cells(None), dtype=object), cache=False).astype("datetime64[s]")
    if column.kind == "age":
        # A partial age, such as 1M, belongs to no one age class, so its fish counts as not aged.
        return pd.Series(["" if age.endswith(("M", "F")) else age for age in cells("")], dtype=object)
    if column.kind == "flag":
        return np.array(cells(False), dtype=bool)
    if column.kind == "whole" and (column.required or column.default is not None):
        return np.array(cells(column.default), dtype=np.int64)
    if column.kind in ("whole", "decimal") or (column.choices and isinstance(column.choices[0], int)):
        return np.array(cells(np.nan if column.default is None else column.default), dtype=np.float64)
    return pd.Series(cells(column.default or ""), dtype=object)
