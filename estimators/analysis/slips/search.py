"""Which slips are looked for in each kind of count. No estimate is worked out to find them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from estimators.analysis.season import Season
from estimators.analysis.slips.miscounted import above_all, digit_too_many, heavy_sheet, lopsided, out_of_line
from estimators.analysis.slips.misfiled import wrong_month, wrong_reach
from estimators.analysis.slips.repeats import entered_twice
from estimators.analysis.slips.screen import Screen
from estimators.analysis.slips.suspects import Counts, Suspect
from estimators.stats.gaps import links_to_middle


def suspects_in(season: Season, counts: Counts) -> Iterator[Suspect]:
    screen = Screen(season, counts)
    if not screen.fish.any():
        return
    if counts.marked or counts.table == "releases":
        yield from digit_too_many(screen)
    if counts.marked:
        return
    lines = screen.lines
    usual = float(np.median(screen.fish[lines]))
    for own in np.split(lines, np.flatnonzero(np.diff(pd.factorize(screen.rows.places[lines])[0])) + 1):
        in_season = own[links_to_middle(screen.rows.days[own]) == 1]
        if counts.recounts or counts.timed:
            yield from wrong_month(screen, in_season)
        yield from out_of_line(screen, in_season, usual)
    yield from wrong_reach(screen) if counts.recounts else entered_twice(screen)
    if counts.sample:
        yield heavy_sheet(screen)
    elif not counts.recounts:
        yield from above_all(screen, usual)
        yield from lopsided(screen)
