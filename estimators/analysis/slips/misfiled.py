"""Sheets that look as if they belong to another month or another reach."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from estimators.analysis.periods import day_label
from estimators.analysis.slips.screen import Screen
from estimators.analysis.slips.sheets import SheetKey, sheet_rows
from estimators.analysis.slips.suspects import ODD_ERRORS, Suspect
from estimators.analysis.tallies import Ints, tally
from estimators.stats.gaps import usual_interval
from studies.formatting import number

_MONTH = 30


def wrong_month(screen: Screen, lines: Ints) -> Iterator[Suspect]:
    """A sheet off the rhythm or the curve of its place, a month from a survey that is missing there."""
    days = screen.rows.days[lines]
    usual = usual_interval(days)
    for hole in np.flatnonzero(np.diff(days) > 1.6 * usual):
        for shift in (-_MONTH, _MONTH):
            room = np.minimum(days + shift - days[hole], days[hole + 1] - days - shift)
            for at in np.flatnonzero(room > 0.6 * usual):
                row, sheet = int(lines[at]), screen.rows.key(lines[at])
                nearest = np.abs(np.delete(days, at) - sheet.day).min()
                now, then = (screen.misfit(row, sheet.place, sheet.day + move) for move in (0, shift))
                if then < ODD_ERRORS**2 and (
                    now > ODD_ERRORS**2
                    or not usual / 2 < nearest < 2 * usual
                    or _half_a_round(screen, sheet.day, shift)
                ):
                    yield _misdated(screen, sheet, shift)


def _half_a_round(screen: Screen, day: int, shift: int) -> bool:
    """Whether a round's other sheet is missing here and stands a month away."""
    if screen.counts.same_round is None:
        return False
    other = sheet_rows(screen.season, screen.counts.same_round).days
    return day not in other and bool((np.abs(other - day - shift) <= 1).any())


def _misdated(screen: Screen, sheet: SheetKey, shift: int) -> Suspect:
    own, when = screen.rows.on(sheet), day_label(sheet.day + shift)
    finding = f"It would fit better about {when}, a month away, where a sheet is missing."
    mended = partial(screen.changed, own, "date", np.datetime64(sheet.day + shift, "D"))
    share = 1 if screen.counts.timed else screen.fish[own].sum() / screen.fish.sum()
    return Suspect(
        "wrong_month", [sheet], finding, f"Dated {when}", None if screen.counts.timed else mended, share
    )


def wrong_reach(screen: Screen) -> Iterator[Suspect]:
    """Two different counts of one place on a day when another place has none."""
    rows, counted = screen.rows, screen.within
    for sheet in np.flatnonzero(tally(screen.sheet, counted, len(screen.first)) > 1):
        both = np.flatnonzero(counted & (screen.sheet == sheet))
        low, high = int(both[screen.fish[both].argmin()]), int(both[screen.fish[both].argmax()])
        key = rows.key(low)
        missing = set(rows.places[counted]) - set(rows.places[counted & (rows.days == key.day)])
        if screen.fish[low] == screen.fish[high] or not missing:
            continue
        misfits = {
            (row, place): screen.misfit(row, place, key.day) + screen.misfit(other, key.place, key.day)
            for place in sorted(missing)
            for row, other in ((low, high), (high, low))
        }
        row, place = min(misfits, key=misfits.__getitem__)
        finding = (
            f"The reach has two counts, {number(screen.fish[low])} and {number(screen.fish[high])}, "
            f"and reach {place} has none that day."
        )
        supposing = f"With the {number(screen.fish[row])} in reach {place}"
        mended = partial(screen.changed, row, "reach", place)
        yield Suspect("wrong_reach", [key], finding, supposing, mended, screen.fish[high] / screen.fish.sum())
