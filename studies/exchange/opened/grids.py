"""Any file or pasted block as grids of text cells. What the cells mean is decided elsewhere."""

import csv
import io
import re
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePosixPath

from xlsxwriter.utility import xl_col_to_name

from studies.exchange.opened.archives import is_workbook, is_zip
from studies.exchange.opened.decoding import code_page_note, decode
from studies.exchange.opened.limits import MOST_COLUMNS, check_extent, refusal
from studies.exchange.opened.workbooks import Span, workbook_sheets
from studies.problems import Problem
from studies.sheets.catalogue import BUILT_IN

OPEN_QUOTE = 'A quotation mark (") opens a cell and is not closed. Remove it, or close it.'
_PADDING = " \t\r\n\x00\x1a\xa0\u2007\u202f\u3000"
_COLUMN_NAMES = {column.name for table in BUILT_IN.tables.values() for column in table.columns}


@dataclass(frozen=True)
class Grid:
    file: str
    # rows[0] is row 1 of the spreadsheet. Cells are trimmed, and rows may differ in length.
    rows: list[list[str]]
    sheet: str = ""
    hidden: bool = False
    # For the one sheet of releases.xlsx, which is called Sheet1.
    goes_by_file_name: bool = False
    # Empty for a workbook, whose numbers have a decimal point and whose dates are ISO.
    separator: str = ""
    code_page: str = ""
    cautions: list[Problem] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    # For one of several tables side by side: its columns, and the words that all its headings shared.
    side: range | None = None
    caption: str = ""

    @property
    def own_name(self) -> str:
        return self.sheet if self.sheet and not self.goes_by_file_name else PurePosixPath(self.file).stem

    @property
    def source(self) -> str:
        whole = f"{self.file}, sheet {self.sheet}" if self.sheet else self.file
        return (
            f"{whole}, columns {self.letter(0)} to {self.letter(len(self.side) - 1)}" if self.side else whole
        )

    def letter(self, position: int) -> str:
        return str(xl_col_to_name(position + (self.side.start if self.side else 0)))


def read_grids(name: str, data: bytes, code_page: str = "", *, quotes_as_text: bool = False) -> list[Grid]:
    """One grid for a text file, and one per sheet for a workbook. The bytes decide which, not the name."""
    if is_workbook(name, data):
        sheets = workbook_sheets(name, data)
        return [Grid(name, rows, sheet, hidden, merged=merged) for sheet, hidden, rows, merged in sheets]
    if is_zip(data):
        raise refusal(name, "This is a zip. Unpack it and choose the file inside.")
    text, assumed = decode(name, data, code_page)
    return [text_grid(text.replace('"', "″") if quotes_as_text else text, name, assumed)]


def text_grid(text: str, name: str = "Pasted text", code_page: str = "") -> Grid:
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise refusal(name, "This is a web page or XML. Open it in a spreadsheet and save it as xlsx or CSV.")
    if text.lstrip().startswith("```"):
        text = re.sub(r"\A(\s*)```\w*|```\s*\Z", r"\1", text)
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(\r\n?|\n)', text, re.IGNORECASE):
        # A spreadsheet hides this line, so it takes no row number.
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _likely_separator(text[:50_000])
    rows = _split(name, text, separator)
    cautions = [Problem(code_page_note(text, code_page), name)] if code_page else []
    if '"' in text:
        cautions += _swallowed_rows(name, rows, separator)
    return Grid(name, rows, separator=separator, code_page=code_page, cautions=cautions)


def _likely_separator(sample: str) -> str:
    # Under a study folder's own headings, a semicolon, bar or tab is text, however many rows have one.
    headings = re.match(r"([a-z\d_,]+)[\r\n]", sample)
    if headings and _COLUMN_NAMES.intersection(headings[1].split(",")):
        return ","
    splits = {}
    for separator in "\t;|,":
        lines = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        widths = [len(row) for row in islice(lines, 200) if len(row) > 1]
        splits[separator] = (len(widths), sum(widths))
    comma_rows, comma_cells = splits[","]
    # Commas also turn up in numbers and titles, so any other mark that splits most rows is preferred.
    fitting = [
        separator
        for separator, (rows, cells) in splits.items()
        if rows >= comma_rows or (2 * rows > comma_rows and cells > comma_cells)
        if 2 * cells > comma_cells and separator != ","
    ]
    return max(fitting, key=splits.__getitem__, default=",")


def _split(name: str, text: str, separator: str, *, strict: bool = True) -> list[list[str]]:
    if separator in '"\r\n ':
        raise refusal(name, "Its sep= line names a separator that cannot be used. Remove that line.")
    check_extent(name, max(text.count("\n"), text.count("\r")) - 1, 1)
    check_extent(name, text.count(separator) // 100, 100)
    rows: list[list[str]] = []
    lines = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    # One object per spelling keeps a long file small in memory.
    cells: dict[str, str] = {}
    try:
        for row in lines:
            if len(row) > MOST_COLUMNS:
                check_extent(name, 1, max((at for at, cell in enumerate(row, 1) if cell.strip()), default=0))
                del row[MOST_COLUMNS:]
            rows.append([cells.get(cell) or cells.setdefault(cell, cell.strip(_PADDING)) for cell in row])
    except csv.Error as error:
        if "field limit" in str(error) and '"' not in text:
            raise refusal(
                name, "A cell is far too long. Check that this is a table.", len(rows) + 1
            ) from None
        # Text after a closing quote is harmless. A quote that is left open would swallow rows.
        loose = _split(name, text, separator, strict=False) if strict else []
        if loose and len(loose) == len(io.StringIO(text, newline="").readlines()):
            return loose
        raise refusal(name, OPEN_QUOTE, len(rows) + 1) from None
    return rows


def _swallowed_rows(name: str, rows: list[list[str]], separator: str) -> list[Problem]:
    message = "This cell holds what look like whole rows, which are not counted. Check its quotation marks."
    return [
        Problem(message, name, number, value=cell[:80])
        for number, row in enumerate(rows, start=1)
        for cell in row
        if "\n" in cell and cell.count(separator) >= max(len(row) - 1, 3)
    ]
