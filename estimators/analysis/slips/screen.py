"""One column of counts, laid out for the search for slips, and the season with a slip in it mended."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from estimators.analysis.season import Season
from estimators.analysis.slips.sheets import sheet_rows
from estimators.analysis.slips.suspects import Counts
from estimators.analysis.tallies import Floats, Ints, Mask, tally
from estimators.stats.outliers import expected_counts


class Screen:
    def __init__(self, season: Season, counts: Counts) -> None:
        self.season, self.counts, self.rows = season, counts, sheet_rows(season, counts.table)
        fish = self.rows.frame[counts.column].to_numpy(dtype=float)
        self.within: Mask = ~np.isnan(fish)
        self.first, self.sheet = self.rows.numbered
        if counts.reaches is not None:
            self.within &= np.isin(self.rows.places[self.first], list(counts.reaches))[self.sheet]
        if counts.marked:
            self.within &= self.rows.frame["mark"].isin(["tag", "secondary_only"]).to_numpy()
        self.fish = np.where(self.within, fish, 0)

    @cached_property
    def lines(self) -> Ints:
        """The row of each sheet's largest count, by place and then by day."""
        rows = np.flatnonzero(self.within)
        rows = rows[np.lexsort((-self.fish[rows], self.sheet[rows]))]
        return rows[np.append(True, np.diff(self.sheet[rows]) > 0)]

    @cached_property
    def _whole(self) -> Floats:
        """By row: all the fish on its sheet, unless they are counts of the same fish."""
        if self.counts.recounts:
            return self.fish
        return tally(self.sheet, self.fish, len(self.first))[self.sheet]

    def misfit(self, row: int, place: str, day: int) -> float:
        """How badly a count would fit on that day among those of a place."""
        others = self.within & (self.rows.places == place) & (self.rows.days != self.rows.days[row])
        lines = np.intersect1d(np.flatnonzero(others), self.lines)
        days, fish = np.append(self.rows.days[lines], day), self._whole[np.append(lines, row)]
        return float(expected_counts(days.astype(float), fish, float(np.median(fish)))[1][-1] ** 2)

    def keeping(self, rows: Mask) -> Season:
        return self._with(self.rows.frame[rows].reset_index(drop=True))

    def changed(self, rows: int | Mask, column: str, value: Any) -> Season:
        cells = self.rows.frame[column].to_numpy(copy=True)
        cells[rows] = value
        return self._with(self.rows.frame.assign(**{column: cells}))

    def _with(self, frame: pd.DataFrame) -> Season:
        changed: dict[str, Any] = {self.counts.table: frame}
        return replace(self.season, **changed)
