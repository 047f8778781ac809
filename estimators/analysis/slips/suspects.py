"""The counts that are searched for slips, and a sheet that looks as if one was made on it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from estimators.analysis.season import Season
from estimators.analysis.slips.sheets import SheetKey

# Each trial is a fresh estimate, so only the suspects that hold the most fish are tried.
MOST_TRIALS = 3
# A count is odd at this many standard errors from what its neighbours predict.
ODD_ERRORS = 2.5
# Leaving a sample out moves an estimate by chance too, so it must move it further than mending a slip does.
_PLAIN, ODD_SAMPLE, MERELY_LARGE = 0.5, 0.75, 1


@dataclass(frozen=True)
class Counts:
    """A column of counts that an estimate rests on."""

    table: str
    column: str = "count"
    # None for all.
    reaches: Collection[str] | None = None
    # About how many percent the estimate moves for each percent of this column's total.
    leverage: float = 1
    # Whether a second count of a place in a day sees the same fish again.
    recounts: bool = False
    # Whether a sheet is a sample of the marks, so that the estimate is sound without it.
    sample: bool = False
    # Whether only the marked fish are meant. They are so few that a slip among them is lost in the whole.
    marked: bool = False
    # Where the work is done in rounds: the table whose sheets are filled in on the same days as this one's.
    same_round: str | None = None

    @property
    def timed(self) -> bool:
        """Whether the dates matter to the estimate in a way that its quick stand-in cannot show."""
        return self.same_round is not None


@dataclass(frozen=True)
class Suspect:
    code: str
    sheets: list[SheetKey]
    # What is odd, as a sentence, and the words that lead to the estimate without the slip.
    finding: str
    supposing: str
    # None where the effect cannot be tried, and the sheet is named on the finding alone.
    mended: Callable[[], Season] | None
    # The part of its column's total that is in doubt, which says how far it could move an estimate.
    share: float
    # The part of the interval that the move must exceed. It is less the plainer the slip.
    margin: float = _PLAIN

    @property
    def odd(self) -> bool:
        return self.margin < MERELY_LARGE
