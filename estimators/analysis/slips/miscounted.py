"""Counts that look mistyped, or that carry too much of an estimate."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from estimators.analysis.slips.batches import batches_found
from estimators.analysis.slips.screen import Screen
from estimators.analysis.slips.sheets import SheetKey
from estimators.analysis.slips.suspects import MERELY_LARGE, ODD_ERRORS, ODD_SAMPLE, Suspect
from estimators.analysis.tallies import Ints
from estimators.stats.outliers import expected_counts
from studies.formatting import number

# A count is odd at this many times what its neighbours predict.
_ODD_RATIO = 4
# A batch is odd when so few of its tags would be found this seldom.
_ODD_CHANCE = 0.01
# With fewer, there is no telling what a usual tally is.
_FEWEST_SHEETS = 5


def out_of_line(screen: Screen, lines: Ints, usual: float) -> Iterator[Suspect]:
    """A digit too many or too few, or a count from another reach: the oddest of one place's lines."""
    fish = screen.fish[lines]
    if fish.max() <= _ODD_RATIO:
        return
    expected, errors = expected_counts(screen.rows.days[lines].astype(float), fish, usual)
    odd = fish + 0.5 > _ODD_RATIO * (expected + 0.5)
    # A tally is low whenever the crew's day was short, and any count is low at the ends of a run.
    if screen.counts.recounts:
        odd[1:-1] |= _ODD_RATIO * (fish[1:-1] + 0.5) < np.minimum(fish[:-2], fish[2:])
    if (scores := np.abs(errors) * odd).max() > ODD_ERRORS:
        yield _odd_count(screen, int(lines[scores.argmax()]), round(expected[scores.argmax()]))


def above_all(screen: Screen, usual: float) -> Iterator[Suspect]:
    """A place that was worked once or twice has no curve, so its tally is set against every other."""
    lines = screen.lines[screen.fish[screen.lines].argsort()[::-1]]
    visits = np.count_nonzero(screen.rows.places[lines] == screen.rows.places[lines[0]])
    if (
        visits <= 2
        and len(lines) >= _FEWEST_SHEETS
        and screen.fish[lines[0]] > _ODD_RATIO * screen.fish[lines[1]]
    ):
        yield _odd_count(screen, int(lines[0]), round(usual))


def lopsided(screen: Screen) -> Iterator[Suspect]:
    """A curve says little of a place's first or last tally, but the sheet's other tallies do."""
    rest = screen.fish.copy()
    rest[screen.lines] = 0
    next_largest = np.zeros(len(screen.first))
    np.maximum.at(next_largest, screen.sheet, rest)
    lines = screen.lines[next_largest[screen.sheet[screen.lines]] > 1]
    if len(lines) >= _FEWEST_SHEETS:
        ratios = screen.fish[lines] / next_largest[screen.sheet[lines]]
        if (excess := ratios.max() / np.median(ratios)) > _ODD_RATIO:
            row = int(lines[ratios.argmax()])
            yield _odd_count(screen, row, round(screen.fish[row] / excess))


def digit_too_many(screen: Screen) -> Iterator[Suspect]:
    """A tally of tags, large or seldom found, that its batch could do without."""
    if screen.fish.max() < 10 or len(lines := screen.lines) < _FEWEST_SHEETS:
        return
    unfound, chance = (np.inf, 1) if screen.counts.marked else batches_found(screen.season)
    possible = (screen.fish >= 10) & (unfound >= screen.fish - screen.fish // 10)
    rarity = np.where(possible, chance, 1)
    largest, rarest = int(screen.fish.argmax()), int(rarity.argmin())
    if possible[largest] and screen.fish[largest] >= 2 * np.sort(screen.fish[lines])[-2]:
        yield _without_last_digit(screen, largest, "is twice any other sheet's or more")
    elif rarity[rarest] < _ODD_CHANCE:
        yield _without_last_digit(screen, rarest, "is of a batch that was found far less than the others")
    elif possible[largest]:
        heavy = _without_last_digit(
            screen, largest, f"is {screen.fish.max() / screen.fish.sum():.0%} of them all"
        )
        yield replace(heavy, margin=MERELY_LARGE)


def heavy_sheet(screen: Screen) -> Suspect:
    row = int(screen.fish.argmax())
    sheet, share = screen.rows.key(row), screen.fish[row] / screen.fish.sum()
    finding = f"A count of {number(screen.fish[row])} is {share:.0%} of all those of its kind."
    return _left_out(screen, "heavy_sheet", sheet, finding, share, MERELY_LARGE)


def _without_last_digit(screen: Screen, row: int, oddity: str) -> Suspect:
    count = screen.fish[row]
    finding = f"A tally of {number(count)} tags {oddity}."
    mended = partial(screen.changed, row, screen.counts.column, count // 10)
    share, supposing = 0.9 * count / screen.fish.sum(), f"With {number(count // 10)}"
    return Suspect("digit_too_many", [screen.rows.key(row)], finding, supposing, mended, share, ODD_SAMPLE)


def _odd_count(screen: Screen, row: int, expected: int) -> Suspect:
    sheet, count = screen.rows.key(row), screen.fish[row]
    finding = f"A count of {number(count)} stands where the other sheets suggest about {number(expected)}."
    share = abs(count - expected) / screen.fish.sum()
    if screen.counts.sample:
        return _left_out(screen, "odd_count", sheet, finding, share, ODD_SAMPLE)
    mended = partial(screen.changed, row, screen.counts.column, expected)
    return Suspect("odd_count", [sheet], finding, f"With {number(expected)}", mended, share)


def _left_out(
    screen: Screen, code: str, sheet: SheetKey, finding: str, share: float, margin: float
) -> Suspect:
    mended = partial(screen.keeping, ~screen.rows.on(sheet))
    return Suspect(code, [sheet], finding, "Without this sheet", mended, share, margin)
