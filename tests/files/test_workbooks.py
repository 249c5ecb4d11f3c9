"""Error cells, day numbers from 1904 and stray cells, in each format of workbook."""

import io
import struct
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
import xlwt

from tests.files.test_formats import zipped
from tests.support.saved_files import prepare, read_bytes, refusal

CODES = {"#DIV/0!": 7, "#N/A": 42}
UNSAVED = "#FORMULA_WITH_NO_SAVED_VALUE"


def cells_of(rows):
    """Rows, or a mapping from a row and column to a cell."""
    if isinstance(rows, dict):
        return sorted(rows.items())
    return [((r, c), cell) for r, row in enumerate(rows) for c, cell in enumerate(row)]


def xlsx(is_1904=False, saved="", **sheets):
    options = {"date_1904": is_1904, "default_date_format": "d/m/yy h:mm", "in_memory": True}
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, cell in cells_of(rows):
                if str(cell).startswith(("#", "=")):
                    sheet.write_formula(*place, "=1/0", None, cell if cell in CODES else saved)
                else:
                    sheet.write(*place, cell)
    return buffer.getvalue()


def xls(is_1904=False, **sheets):
    book = xlwt.Workbook()
    book.dates_1904 = is_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for (row, column), cell in cells_of(rows):
            if cell in CODES:
                sheet.row(row).set_cell_error(column, CODES[cell])
            elif isinstance(cell, date):
                sheet.write(row, column, cell, xlwt.easyxf(num_format_str="D/M/YY h:mm"))
            else:
                sheet.write(row, column, cell)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsb(is_1904=False, **sheets):
    """By [MS-XLSB], since no library writes it."""

    def record(kind, fields=b""):
        start = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return start + bytes([len(fields)]) + fields

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell_record(row, column, cell):
        place = struct.pack("<II", column, 0)
        start = record(0, struct.pack("<I", row) + bytes(13))
        if cell in CODES:
            return start + record(3, place + bytes([CODES[cell]]))
        if isinstance(cell, str):
            return start + record(6, place + text(cell))
        return start + record(5, place + struct.pack("<d", cell))

    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    members, links, listed = {}, "", b""
    for name, rows in sheets.items():
        cells = b"".join(cell_record(*place, cell) for place, cell in cells_of(rows))
        body = record(129) + record(148, bytes(16)) + record(145) + cells + record(146)
        members[f"xl/worksheets/{name}.bin"] = body + record(130)
        links += f'<Relationship Id="{name}" Type="{kind}" Target="worksheets/{name}.bin"/>'
        listed += record(156, bytes(8) + text(name) * 2)
    members["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    settings = record(153, bytes([is_1904]) + bytes(11))
    members["xl/workbook.bin"] = settings + listed + record(144) + record(157) + record(132)
    return zipped(**members)


def ods(is_1904=False, **sheets):
    """With the attributes that LibreOffice writes."""

    def cell_xml(cell):
        if cell == "=":
            return '<table:table-cell table:formula="of:=1/0"/>'
        kind = "string" if isinstance(cell, str) else "float"
        attributes = f'office:value-type="{kind}"' + f' office:value="{cell}"' * (kind == "float")
        if cell in CODES:
            attributes += ' table:formula="of:=1/0" office:string-value=""'
            attributes += ' calcext:value-type="error"'
        return f"<table:table-cell {attributes}><text:p>{cell}</text:p></table:table-cell>"

    def gap(kind, repeated, count, inside=""):
        tag = f"table:table-{kind}"
        return f'<{tag} table:number-{repeated}-repeated="{count}">{inside}</{tag}>'

    def table_xml(name, rows):
        if isinstance(rows, dict):
            (_, first), ((row, column), last) = cells_of(rows)
            far = gap("cell", "columns", column) + cell_xml(last)
            body = gap("row", "rows", 1, cell_xml(first))
            body += gap("row", "rows", row - 1, "<table:table-cell/>") + gap("row", "rows", 1, far)
        else:
            body = "".join(gap("row", "rows", 1, "".join(map(cell_xml, row))) for row in rows)
        return f'<table:table table:name="{name}">{body}</table:table>'

    settings = '<table:null-date table:date-value="1904-01-01"/>' * is_1904
    tables = "".join(table_xml(name, rows) for name, rows in sheets.items())
    return zipped(
        **{
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{settings}{tables}</office:spreadsheet>",
        }
    )


def edited(content, member, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(**members | {member: change(members[member])})


FORMATS = pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods])
SHEET = "xl/worksheets/sheet1.xml"


@FORMATS
def test_error_cells_read_as_in_a_csv_file(tmp_path, write):
    rows = [["id", "amount"], [1, 2.5], [2, "#DIV/0!"], ["#N/A", 4], [4, "#N/A"]]
    expected = [(1, "2.5"), (2, "#DIV/0!"), (None, "4.0"), (4, "#N/A")]
    text = "".join(f"{unit},{amount}\n" for unit, amount in rows)
    assert read_bytes(tmp_path, write(data=rows)) == read_bytes(tmp_path, text) == expected


FORMULAS = [["id", "amount"], [1, 2.5], [2, "="]]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (xlsx(data=FORMULAS), UNSAVED),
        (edited(xlsx(data=FORMULAS), SHEET, lambda x: x.replace(b"<v></v>", b"<v />")), UNSAVED),
        (edited(xlsx(data=FORMULAS), SHEET, lambda x: x.replace(b"<v></v>", b"")), UNSAVED),
        (ods(data=FORMULAS), UNSAVED),
        # XlsxWriter's stand-in, and the same 0 once Excel has calculated it.
        (xlsx(saved=0, data=FORMULAS), UNSAVED),
        (
            edited(
                xlsx(saved=0, data=FORMULAS),
                "xl/workbook.xml",
                lambda x: x.replace(b'fullCalcOnLoad="1"', b""),
            ),
            0,
        ),
        (xlsx(saved=7, data=FORMULAS), 7),
        (edited(xlsx(saved="x", data=FORMULAS), SHEET, lambda x: x.replace(b">x<", b"><")), None),
    ],
    ids=range(8),
)
def test_a_formula(tmp_path, content, expected):
    assert read_bytes(tmp_path, content)[1] == (2, expected)


def test_a_column_of_formulas_that_were_never_calculated_is_named(tmp_path):
    rows = [["arm", "paid", "spend"], *(["AB"[n % 2], n % 2, "="] for n in range(20))]
    (path := tmp_path / "test.xlsx").write_bytes(xlsx(data=rows))
    cause = f'it has only errors, such as "{UNSAVED}"'
    assert f'"spend" is left out, since {cause}' in prepare(path).said
    assert cause in refusal(path, metrics="spend")


@FORMATS
@pytest.mark.parametrize(("is_1904", "number"), [(False, 46082), (True, 44620)])
def test_day_numbers(tmp_path, write, is_1904, number):
    assert date(1904, 1, 1).toordinal() + 44620 == date(2026, 3, 1).toordinal()
    content = write(is_1904, data=[["id", "time"], [1, number]])
    assert read_bytes(tmp_path, content) == [(1, date(2026, 3, 1))]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_formatted_times_from_1904_are_not_moved_again(tmp_path, write):
    rows = [(1, datetime(2026, 3, 1, 9, 30), "True"), (2, datetime(2026, 3, 2), "False")]
    cells = [("id", "time", "paid"), *((a, b, c == "True") for a, b, c in rows)]
    assert read_bytes(tmp_path, write(True, data=cells)) == rows


def test_day_numbers_from_two_starts(tmp_path):
    books = {str(n): xlsx(bool(n), data=[["id", "time"], [n, 46082]]) for n in (0, 1)}
    assert "only some of these files count from 1904" in read_bytes(tmp_path, zipped(**books))


@FORMATS
def test_a_stray_cell_in_another_sheet(tmp_path, write):
    corner = (65535, 255) if write is xls else (1048575, 16383)
    content = write(notes={(0, 0): "x", corner: "x"}, data=[["id", "arm"], [1, "a"]])
    assert read_bytes(tmp_path, content, sheet="data") == [(1, "a")]
    assert "sheet='notes' or sheet='data'" in read_bytes(tmp_path, content)


def test_formatting_far_from_the_table_does_not_count(tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    content = xlsx(data=[["id", "arm"], [1, "a"]])
    content = edited(content, SHEET, lambda xml: xml.replace(b"</sheetData>", far))
    assert read_bytes(tmp_path, content) == [(1, "a")]


@FORMATS
def test_a_damaged_workbook(tmp_path, write):
    content = write(data=[["id", "arm"], *([n, "a"] for n in range(50))])
    assert "cut short" in read_bytes(tmp_path, content[: len(content) // 3])
