"""Export then import gives back the same study, whatever its cells hold."""

import datetime
import io

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from studies.cleaning import clean_row
from studies.columns import SCARS, SHEET_KIND_OF_TABLE, TABLES
from studies.contents import StudyContents
from studies.description import Description
from studies.exchange.findings import Findings
from studies.exchange.folder import contents_of, read_whole_study
from studies.exchange.opened.grids import read_grids
from studies.exchange.written.exporting import folder_files, workbook_bytes, zip_bytes
from studies.exchange.written.writers import FORMULA_STARTS
from tests.seasons import example_contents, make_contents

AWKWARD = [
    "=1+1", "+x", "-", "-3", "@a", "'", "''=x", "'twas", "'42", "NA", "n/a", "none", "Total", "All", "0",
    "42", "0042", "42.0", "B-42", "1,141", "9.1E+14", "Lost", '="42"', "a\nb", 'a "b", c; d\te', "e\u0301",
    "鮭", "<r>x</r>", "_x0041_", "true", "2020-10-09", "#REF!", "Reach 1", "date", "male",
    "http://example.org",
]  # fmt: skip
TEXT = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=("Cs", "Cc")), min_size=1, max_size=6
)
TEXT = TEXT.map(str.strip).filter(bool)
DAYS = st.dates(datetime.date(2020, 9, 28), datetime.date(2020, 10, 2))
EVERY_KEY = {
    "second_sample": "live",
    "length_kind": "poh",
    "length_unit": "mm",
    "columns": [
        {"table": "samples", "name": "bank", "label": "2", "kind": "choice", "choices": ["1", "a, b"]}
    ],
    "layouts": [{"table": "samples", "hidden": ["age"], "starts_with": {"bank": "1"}}],
    "escapement_goal": 500,
    "escapement_goal_upper": 900,
    "stock": "=Creek",
    "source": "'Two\nlines'",
    "note": "-",
    "design": "carcass_tag",
    "rules": {"petersen": "ricker", "whole_fish": True, "alpha": 0.1 + 0.2, "stream_life": 11.5},
    "periods": {
        "release": {"equal_duration": ["2020-09-01", "2020-09-08"]},
        "recovery": {"similar_effort": ["2020-09-04"]},
        "late_release": "2020-09-09",
    },
    "stratified": [{"kind": "spatial", "sex": "male", "row_pool": [1], "column_pool": [1, 1], "reason": "1"}]
    * 11,
    "comparisons": [{"name": "2020", "test": "a.b", "groups": [1, 2, 0], "sections": ["4, 5 and 7", "6"]}],
    "stress_overrules": [{"factor": "method", "exclude": False, "reason": "NA"}],
    "accepted": [{"estimator": "schaefer", "stratification": "temporal", "reason": "true"}],
    "removals": [{"reason": "eggs", "female": 50}],
    "sex_ratio_sample": {"male": 0, "female": 3},
    "subsampling": [{"first_day": "2020-10-08", "last_day": "2020-10-10", "every_nth": 2}],
    "areas": [
        {"name": "1.0", "method": "given", "total": 12.5, "count_carcasses": False, "count_method": "peak"}
    ],
}


def values_of(column, codes):
    if column.name in ("reach", "site"):
        return st.sampled_from(codes)
    return {
        "text": TEXT,
        "whole": st.integers(int(column.least), int(column.most)) | st.just(int(column.least)),
        "decimal": st.floats(column.least, column.most, allow_subnormal=False)
        | st.just(1.234 if column.most > 2 else 1),
        "date": DAYS,
        "time": st.times().map(lambda time: f"{time:%H:%M}"),
        "flag": st.booleans(),
        "choice": st.sampled_from(column.choices or [None]),
        "scars": st.sets(st.sampled_from(SCARS), min_size=1).map("+".join),
        "age": st.from_regex(r"[1-9](_[1-9])?|1[0-2]", fullmatch=True),
    }[column.kind]


@st.composite
def studies(draw):
    codes = draw(st.lists(TEXT, min_size=1, max_size=3, unique=True))
    tables = {}
    for table in [
        "reaches",
        "sites",
        "releases",
        *draw(st.sets(st.sampled_from(list(TABLES)[2:]), max_size=3)),
    ]:
        columns = [column for column in TABLES[table].columns if (table, column.name) != ("reaches", "area")]
        cells = st.fixed_dictionaries(
            {column.name: values_of(column, codes) for column in columns if column.required},
            optional={column.name: values_of(column, codes) for column in columns if not column.required},
        )
        if table in ("reaches", "sites"):
            drawn = [draw(cells) | {"code": code} for code in codes]
        else:
            drawn = draw(st.lists(cells.filter(bool), max_size=4))
        cleaned = [clean_row(table, columns, row, source=table, number=None) for row in drawn]
        if rows := [row for row, problems in cleaned if not problems]:
            # The database gives undated sheets last.
            tables[table] = sorted(rows, key=lambda row: table in SHEET_KIND_OF_TABLE and "date" not in row)
    return StudyContents(make_contents().description, tables)


def read_back(data):
    return contents_of(read_whole_study({"export": data}, Findings()))


@settings(max_examples=60, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(studies())
def test_any_study_comes_back_from_a_zip_and_from_a_workbook(contents):
    assert read_back(zip_bytes(folder_files(contents))) == contents
    assert read_back(workbook_bytes(contents)) == contents


@pytest.mark.parametrize("export", [lambda contents: zip_bytes(folder_files(contents)), workbook_bytes])
class TestExports:
    def test_every_key_of_the_description(self, export):
        contents = make_contents(EVERY_KEY)
        assert contents.description.model_fields_set | {"format"} == set(Description.model_fields)
        assert read_back(export(contents)) == contents

    @pytest.mark.parametrize("mark", [";", "|", "\t"])
    def test_text_that_holds_another_separator(self, export, mark):
        one_column = [{"code": f"Upper{mark}left"}, {"code": "Lower"}]
        in_every_row = [{"code": code, "name": mark.join("abcd")} for code in "12"]
        contents = make_contents(reaches=one_column, sites=in_every_row)
        assert read_back(export(contents)) == contents

    def test_a_first_row_that_looks_like_units(self, export):
        contents = make_contents(
            reaches=[{"code": "N", "below_tag_site": False}, {"code": "G"}],
            sites=[{"code": "G", "reach": "G"}],
            wire_tags=[{"stray": False}, {"count": 3}],
        )
        assert read_back(export(contents)) == contents

    def test_more_days_with_no_fish_tagged_than_tags(self, export):
        days = [{"date": f"2020-10-0{day}", "site": "A"} for day in (1, 2, 3)]
        contents = make_contents(
            releases=[days[0] | {"tag": "21"}, *(day | {"count": 0} for day in days[1:])]
        )
        assert read_back(export(contents)) == contents

    def test_every_awkward_text_in_every_kind_of_column(self, export):
        day = {"date": "2020-10-09"}
        contents = make_contents(
            reaches=[{"code": text, "name": text} for text in AWKWARD],
            releases=[day | {"site": "A", "tag": text, "batch": text} for text in AWKWARD[::2]],
            carcasses=[day | {"reach": text, "tag": text, "crew": text, "notes": text} for text in AWKWARD],
            passage_counts=[day | {"station": text, "species": text} for text in AWKWARD],
            samples=[{"tag": text} for text in AWKWARD],
        )
        assert read_back(export(contents)) == contents

    @pytest.mark.parametrize("slug", ["seymour-1994", "campbell-1984"])
    def test_the_examples(self, export, slug):
        assert read_back(export(example_contents(slug))) == example_contents(slug)


def test_no_exported_cell_is_a_formula():
    contents = make_contents(
        carcasses=[
            {"date": "2020-10-09", "reach": "1", "notes": text} for text in ("=1+1", "+1", "-1", "@A1")
        ]
    )
    (grid,) = read_grids("carcasses.csv", folder_files(contents)["carcasses.csv"])
    assert not any(cell.startswith(FORMULA_STARTS) for row in grid.rows for cell in row)
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(contents)))["carcasses"]
    assert [(cell.value, cell.data_type) for cell in sheet["C"][1:]] == [
        ("=1+1", "s"),
        ("+1", "s"),
        ("-1", "s"),
        ("@A1", "s"),
    ]
