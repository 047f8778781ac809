"""Which counts the accepted estimate rests on, for the search for slips."""

from dataclasses import replace

from estimators.analysis.replaying import headline_of
from estimators.analysis.result import Result
from estimators.analysis.season import Season
from estimators.analysis.slips.suspects import Counts


def rests_on(season: Season, result: Result) -> tuple[Season, list[Counts]]:
    if result["open_population"]:
        # The share that is marked grows from round to round, so no sheet is a sample of the whole.
        return season, [
            Counts("releases", same_round="carcasses"),
            Counts("carcasses", same_round="releases"),
        ]
    headline = headline_of(result)
    if headline and headline["estimator"] == "sex_ratio":
        releases, carcasses = (
            rows[rows["sex"] == "female"].reset_index(drop=True)
            for rows in (season.releases, season.carcasses)
        )
        season = replace(season, releases=releases, carcasses=carcasses)
    return season, [Counts("releases"), Counts("carcasses", sample=True), Counts("carcasses", marked=True)]
