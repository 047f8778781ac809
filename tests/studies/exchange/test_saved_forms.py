"""One table or one study, saved in every way, and the limits on what is opened."""

import io
import zipfile

import openpyxl
import pytest

from studies.examples import EXAMPLES_DIR
from studies.exchange.folder import read_study
from studies.exchange.opened import limits
from studies.exchange.opened.grids import read_grids
from studies.problems import Refused
from tests.field_files import as_typed, cells_of, ods, problems, remarks, rows, xls, xlsx, zipped
from tests.seasons import example_contents

TEXT = "date,site,tag,length_cm,notes\n2020-10-09,A,0042,63.5,rivière à l’aval\n2020-10-10,A,0043,58.0,\n"
SEYMOUR = {path.name: path.read_text("utf-8") for path in (EXAMPLES_DIR / "seymour-1994").iterdir()}
SMALL = {"study.toml": 'slug = "s"\nname = "S"\nyear = 2020\n', "reaches.csv": "code\n1\n"}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_separators_and_line_ends(encoding, separator, line_end):
    text = TEXT.replace(",", separator).replace("\n", line_end)
    text = text if separator == "," else text.replace(".", ",")
    assert rows(text.encode(encoding), "releases.txt") == rows(TEXT, "releases.csv")


def test_a_title_or_a_row_of_units_beside_our_own_headings_is_still_passed_over():
    plain = rows(TEXT, "releases.csv")
    assert rows("releases\n" + TEXT.replace(",", ";"), "releases.csv") == plain
    assert rows(TEXT.replace("notes\n", "notes\n,code,no.,cm,text\n"), "releases.csv") == plain
    assert rows(TEXT.replace("notes\n", "notes\n,,No.\n"), "releases.csv") == plain


@pytest.mark.parametrize("headings", ["CODE,BELOW_TAG_SITE", "Code,Below tag site", "code,below_tag_site,"])
def test_a_first_reach_that_looks_like_units_is_kept(headings):
    assert [row["code"] for row in rows(f"{headings}\nN,no\nS,yes\n", "reaches.csv")] == ["N", "S"]


def test_a_guessed_code_page_is_said_and_can_be_corrected():
    data = TEXT.replace("rivière à l’aval", "řeka").encode("cp1250")
    assert "not UTF-8" in remarks(data, "releases.csv")
    assert rows(data, "releases.csv", choices={"encoding|releases.csv": "cp1250"})[0]["notes"] == "řeka"


def study_at(path, files):
    if isinstance(files, bytes):
        path.write_bytes(files)
    else:
        path.mkdir()
        for name, content in files.items():
            (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_study(path)


def refusal(tmp_path, files):
    with pytest.raises(Refused) as refused:
        study_at(tmp_path / "study", files)
    return str(refused.value)


RENAMED = {
    "study.toml": "Study.TOML",
    "carcasses.csv": "Dead pitch 1994.CSV",
    "live_counts.csv": "Live Counts.txt",
    "releases.csv": "Tag releases.csv",
}


@pytest.mark.parametrize(
    "files",
    [
        zipped(SEYMOUR),
        zipped(
            {f"Seymour/{name}": text for name, text in SEYMOUR.items()}
            | {"__MACOSX/Seymour/._carcasses.csv": b"\0\5", "Seymour/old/carcasses.csv": "x"}
        ),
        zipped({f"Seymour\\{name}": text for name, text in SEYMOUR.items()}),
        {RENAMED.get(name, name): text for name, text in SEYMOUR.items()},
        {name: text.replace("\n", "\r\n").encode("utf-16") for name, text in SEYMOUR.items()},
        {name: text.encode("utf-8-sig") for name, text in SEYMOUR.items()},
        {
            name.replace(".csv", ".xlsx"): xlsx({"Sheet1": cells_of(text), "Sheet2": []})
            if name in ("reaches.csv", "history.csv")
            else text
            for name, text in SEYMOUR.items()
        }
        | {
            "backup.xlsx": xlsx({"study": [["slug", "old"]], "carcasses": cells_of(SEYMOUR["carcasses.csv"])})
        },
        SEYMOUR
        | {
            "carcasses (copy).csv": SEYMOUR["carcasses.csv"],
            "README.md": "Hello",
            "budget.csv": "item,cost\nnet,4",
            "photo.xlsx": b"PK\3\4",
        },
    ],
    ids=["zip", "top folder", "backslashes", "other names", "utf-16", "bom", "workbooks", "other files"],
)
def test_a_whole_study_in_any_packing(tmp_path, files):
    assert study_at(tmp_path / "study", files) == example_contents("seymour-1994")


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_whole_study_typed_into_a_workbook(tmp_path, save):
    """The spreadsheet turns tag 0042 into 42 everywhere, so the tags still match."""
    names = ("reaches", "sites", "carcasses", "resurveys")
    sheets = {"Study": [[line] for line in SEYMOUR["study.toml"].splitlines()]}
    sheets |= {
        name.title(): [list(map(as_typed, row)) for row in cells_of(SEYMOUR[f"{name}.csv"])] for name in names
    }
    found, clean = study_at(tmp_path / "study", save(sheets)), example_contents("seymour-1994")
    assert found.description == clean.description
    for name in names:
        expected = [
            row | {"tag": row["tag"].lstrip("0")} if "tag" in row else row for row in clean.rows(name)
        ]
        assert found.rows(name) == expected


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        (
            "[rules]\nmin_day_out = 3",
            "rules.min_day_out (found “3”): This key is not known. Did you mean “min_days_out”?",
        ),
        (
            '[[areas]]\nname = "A"\nmethod = "visual"\ncount_carcases = false',
            "Did you mean “count_carcasses”?",
        ),
        ('desing = "visual"', "Did you mean “design”?"),
        ('petersen = "ricker"', "It belongs under [rules]."),
        ("format = 2\nfuture = 1", "written by a newer Escapement"),
        ("year = ", "not valid TOML"),
    ],
)
def test_faults_in_study_toml(tmp_path, toml, message):
    assert message in refusal(tmp_path, SMALL | {"study.toml": SMALL["study.toml"] + toml})


def test_a_study_toml_copied_from_a_web_page(tmp_path):
    copied = "```toml\n" + SMALL["study.toml"].replace(" ", "\xa0") + "```\n"
    assert study_at(tmp_path / "study", SMALL | {"study.toml": copied}).description.year == 2020


def test_every_problem_of_every_file_comes_at_once(tmp_path):
    found = refusal(
        tmp_path,
        {
            "study.toml": SMALL["study.toml"] + "[rules]\nalpha = 7",
            "reaches.csv": "code\n1\n1\n",
            "carcasses.csv": "date,reach,sex,count\n2020-10-09,9,male,x\n2999-01-01,1,male,1",
            "resurveys.csv": "date,reach,examined,tagged\n2020-10-09,1,2,3",
        },
    )
    assert {line.partition(" (")[0] for line in found.splitlines()} == {
        "study.toml, rules.alpha",
        "reaches.csv, row 3, code",
        "carcasses.csv, row 2, reach",
        "carcasses.csv, row 2, count",
        "carcasses.csv, row 3, date",
        "resurveys.csv, row 2, tagged",
    }


@pytest.mark.parametrize("missing", SMALL)
def test_the_two_required_files(tmp_path, missing):
    assert f"{missing}: This is missing" in refusal(
        tmp_path, {name: SMALL[name] for name in SMALL if name != missing}
    )


@pytest.mark.parametrize(
    "name", ["../reaches.csv", "/tmp/reaches.csv", "a\\..\\..\\reaches.csv", "C:/reaches.csv"]
)
def test_a_zip_that_names_a_path_outside_itself(tmp_path, name):
    assert "outside itself" in refusal(tmp_path, zipped(SMALL | {name: "code"}))


def test_a_zip_that_unpacks_huge(tmp_path):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("carcasses.csv", "w") as file,
    ):
        for _ in range(limits.MOST_UNPACKED_BYTES // limits.MEGABYTE + 1):
            file.write(bytes(limits.MEGABYTE))
    assert "limit of 250 MB" in refusal(tmp_path, output.getvalue())


def far_cell():
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "date", "x"
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (far_cell, "limit of 1,000,000 rows"),
        (lambda: ods({"a": [["x"]]}, repeat_rows=10**9), "limit of 1,000,000 rows"),
        (lambda: b"a,b\n" * (limits.MOST_ROWS + 2), "limit of 1,000,000 rows"),
        (lambda: b"a," * 600, "limit of 500 columns"),
        (lambda: xlsx({"a": [[1]]})[:-40], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "could not be opened"),
        (lambda: b"%PDF-1.7", "not a table"),
        (lambda: bytes(range(256)) * 9, "not a table"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b"a" * 200_000, "too long"),
    ],
)
def test_files_that_are_refused_unread(make, message):
    with pytest.raises(Refused, match=message):
        read_grids("file", make())


def test_a_file_past_the_size_limit(tmp_path):
    with (tmp_path / "study.zip").open("wb") as file:
        file.truncate(limits.MOST_FILE_BYTES + 1)
    with pytest.raises(Refused, match="limit of 50 MB"):
        read_study(tmp_path / "study.zip")


def test_a_control_character_is_refused_with_its_place():
    assert "row 2, notes (found “a·b”)" in problems("date,reach,notes\n2020-10-09,1,a\0b")
