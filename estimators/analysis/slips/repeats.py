"""Sheets that look as if they were entered twice."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from estimators.analysis.slips.screen import Screen
from estimators.analysis.slips.suspects import MOST_TRIALS, Suspect
from estimators.analysis.tallies import Ints, Mask, tally
from studies.formatting import number
from studies.sheets.common import REMARKS

# A sheet is taken for repeated when this share of its fish are on lines that cannot recur by chance.
_REPEATED_SHARE = 0.2
# A count that is written more often than this on one sheet is how its crew tallies.
_MOST_COPIES = 4


def entered_twice(screen: Screen) -> Iterator[Suspect]:
    """A numbered tag is the same line on any sheet; a tally only on its own."""
    frame, sheets = screen.rows.frame, len(screen.first)
    numbered = (
        screen.within & (frame["tag"].to_numpy() != "")
        if "tag" in frame
        else np.zeros(len(frame), dtype=bool)
    )
    if not _may_repeat(screen, numbered):
        return
    line = -1 - np.arange(len(frame))
    line[screen.within] = _distinct(frame[screen.within], np.where(numbered, -1, screen.sheet)[screen.within])
    copy = pd.Series(line).groupby(line).cumcount().to_numpy() % 2 == 1
    doubled = tally(screen.sheet, screen.fish * (copy & (numbered | (screen.fish > 1))), sheets)
    repeated = np.flatnonzero(doubled > _REPEATED_SHARE * tally(screen.sheet, screen.fish, sheets))
    for sheet in repeated[np.argsort(-doubled[repeated], kind="stable")[:MOST_TRIALS]]:
        copies, row = copy & (screen.sheet == sheet), int(screen.first[sheet])
        own, fish = screen.rows.key(row), screen.fish[copies].sum()
        others = [key for key in screen.rows.keys(np.isin(line, line[copies])) if key != own]
        finding = f"Lines with {number(fish)} fish repeat others, as if a sheet were entered twice."
        mended = partial(screen.keeping, ~copies)
        yield Suspect(
            "entered_twice",
            [own, *others],
            finding,
            "Without the repeats",
            mended,
            fish / screen.fish.sum(),
        )


def _may_repeat(screen: Screen, numbered: Mask) -> bool:
    """A quick look that spares most seasons the comparison of whole lines."""
    tallies = ~numbered & (screen.fish > 1)
    line = np.full(len(numbered), -1)
    line[tallies] = pd.factorize(screen.fish[tallies] * len(screen.first) + screen.sheet[tallies])[0]
    if numbered.any():
        line[numbered] = line.max() + 1 + pd.factorize(screen.rows.frame["tag"].to_numpy()[numbered])[0]
    times = np.bincount(line + 1)[line + 1]
    again = (line >= 0) * (times <= _MOST_COPIES) * (1 - 1 / times)
    doubled, whole = (tally(screen.sheet, screen.fish * rows, len(screen.first)) for rows in (again, True))
    return bool((doubled > _REPEATED_SHARE * whole).any())


def _distinct(frame: pd.DataFrame, group: Ints) -> Ints:
    """A number for each distinct line of a group, whoever entered it and wherever."""
    line = group
    for name in frame.columns.difference(["date", "site", "reach", *(column.name for column in REMARKS)]):
        values, kinds = pd.factorize(frame[name].to_numpy())
        line = pd.factorize(line * (len(kinds) + 1) + values + 1)[0]
    return line
