"""The parts of a run's result that every design shares. Scripts rely on these names."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

# Pages name these shapes, and every command loads the pages. They should not wait for pandas.
if TYPE_CHECKING:
    from estimators.analysis.season import Season

RESULT_VERSION = 1

# Plain JSON only: no NaN, numpy value or date object.
Result = dict[str, Any]


@dataclass(frozen=True)
class Stage:
    """One Celery task's share of a run. It reads the result so far and returns the keys it sets."""

    label: str
    work: Callable[["Season", Result], Result]


class SampleEntry(TypedDict):
    released: float
    examined: float
    recovered: float


class FullInterval(TypedDict):
    se: float
    lower: float
    upper: float
    # Share of the variance from each source of error.
    sources: NotRequired[dict[str, float]]


class EstimateEntry(TypedDict):
    """A status other than ok or boundary has no figures, and a reason.

    At most one entry per sex is accepted, and at most one of `adults` and `all`: that one is the headline.
    """

    estimator: str
    stratification: str
    sex: str
    status: str
    estimate: float | None
    se: float | None
    lower: float | None
    upper: float | None
    accepted: bool
    full: FullInterval | None
    reason: NotRequired[str]


class TestEntry(TypedDict):
    key: str
    sex: str
    statistic: float | None
    df: int | None
    p: float | None


class AreaEntry(TypedDict):
    name: str
    method: str
    male: float | None
    female: float | None
    jack: float | None


class NamedSheet(TypedDict):
    """The sheets of one kind, day and place; usually there is one. `label` names them in words."""

    kind: str
    date: str
    place: str
    label: str
    # Added when a run is stored. An analysis of a folder has none.
    ids: NotRequired[list[str]]


class Caution(TypedDict):
    """Something a reader must know before trusting the estimate, as a whole sentence."""

    code: str
    text: str
    # The sheets to check, where the trouble can be traced to some.
    sheets: NotRequired[list[NamedSheet]]
    # A few words for lists of what needs attention, where someone should act on it.
    brief: NotRequired[str]
