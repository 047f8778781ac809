"""Whether mending a suspect sheet would move an estimate far, and the caution that then points to it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from estimators.analysis.result import Caution
from estimators.analysis.season import Season
from estimators.analysis.slips.search import suspects_in
from estimators.analysis.slips.suspects import MOST_TRIALS, Counts, Suspect
from estimators.stats.estimate import Estimate
from studies.formatting import number

# A sheet may bear on one sex alone, so it is tried though its share of the fish seems a little too small.
_ALLOWANCE = 1.5
# A move of fewer fish is not worth a search for the paper.
_FEWEST_FISH = 20


@dataclass(frozen=True)
class Watched:
    """An estimate that no single sheet should move by more than its interval."""

    # As it stands in a sentence: "the estimate".
    name: str
    estimate: float | None
    # Half the width of its interval, as a share of it.
    precision: float
    # A quick estimate that a change of counts moves in the same proportion as it does this one.
    quick: Callable[[Season], Estimate]
    season: Season
    rests_on: Sequence[Counts]


def influential_sheets(watched: Watched) -> Iterator[Caution]:
    tolerance = math.log1p(watched.precision)
    possible = [
        (suspect, _ALLOWANCE * counts.leverage * suspect.share / max(1 - suspect.share, 0.1))
        for counts in watched.rests_on
        for suspect in suspects_in(watched.season, counts)
    ]
    possible.sort(key=lambda pair: (not pair[0].odd, -pair[1]))
    suspects = [suspect for suspect, move in possible if move > tolerance * suspect.margin]
    as_entered = cache(lambda: watched.quick(watched.season))
    for suspect in suspects[:MOST_TRIALS]:
        if suspect.mended is None:
            yield _caution(suspect, watched, None)
            continue
        before, after = as_entered(), watched.quick(suspect.mended())
        if watched.estimate and before.estimate and after.estimate:
            moved = after.estimate / before.estimate
            # A slip may widen the very interval that it is judged by.
            narrowed = min(after.se / before.se / moved, 1) if before.se and after.se else 1
            far = abs(math.log(moved)) > math.log1p(watched.precision * narrowed) * suspect.margin
            if far and watched.estimate * abs(moved - 1) >= _FEWEST_FISH:
                yield _caution(suspect, watched, watched.estimate * moved)
        elif before.estimate is None and after.estimate and suspect.odd:
            # The slip is what leaves no estimate.
            yield _caution(suspect, watched, after.estimate)


def _caution(suspect: Suspect, watched: Watched, mended: float | None) -> Caution:
    sheets = [sheet.named for sheet in suspect.sheets]
    text = f"{sheets[0]['label']}: check this sheet against the paper. {suspect.finding}"
    if mended is not None:
        now = f" instead of {number(watched.estimate)}" if watched.estimate else ""
        text += f" {suspect.supposing}, {watched.name} would be about {number(mended)}{now}."
    return {"code": f"slip.{suspect.code}", "text": text, "sheets": sheets}
