"""One table, saved in many ways, and files that are no table."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
from collections import Counter
from datetime import datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from tests.support.saved_files import read, read_bytes

HEADER = ["id", "arm", "time", "amount"]
ROWS = [
    (1, "contrôle", datetime(2026, 3, 2, 9, 30), 1.744),
    (2, 'new, "bold"', datetime(2026, 3, 14, 21, 5, 7), 1744.0),
    (3, "contrôle", datetime(2026, 3, 15), None),
]
TOP = "id,arm,time,amount\n"
LINES = [
    "1,contrôle,2026-03-02 09:30:00,1.744\n",
    '2,"new, ""bold""",2026-03-14 21:05:07,1744.0\n',
    "3,contrôle,2026-03-15 00:00:00,\n",
]
BODY = "".join(LINES)
CSV = TOP + BODY


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("data/file.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def workbook(**sheets):
    options = {"in_memory": True, "default_date_format": "d/m/yy h:mm"}
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def parquet():
    table = pa.table(dict(zip(HEADER, zip(*ROWS, strict=True), strict=True)))
    pq.write_table(table, buffer := io.BytesIO())
    return buffer.getvalue()


SAME = {
    "plain": CSV,
    "UTF-8 with a mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 with no mark": CSV.encode("utf-16-be"),
    "Windows-1252": CSV.encode("cp1252"),
    "mixed line ends": TOP.replace("\n", "\r\n") + BODY.replace("\n", "\r", 1),
    "no last line end": CSV.rstrip(),
    "a title": "Checkout test\nExported, by hand\n\n" + CSV,
    "a title from a spreadsheet": "Checkout test,,,\nExported,2026-03-20,,\n,,,\n" + CSV,
    "a line of spaces": TOP + "   \n" + BODY + " \t\n\n",
    "a row of commas": CSV + ",,,\n",
    "a total": CSV + "Total,,,1745.744\n",
    "the header again": TOP + LINES[0] + TOP + LINES[1] + LINES[2],
    "a rule": TOP + "---,---,---,---\n" + BODY,
    "padding": " ID ,Arm\xa0,time,amount\n" + BODY.replace("1,contrôle", " 1.0 ,contrôle\xa0"),
    "a delimiter after each row": TOP + BODY.replace("\n", ",\n"),
    "an index with no name": "," + TOP + "".join(f"{i},{line}" for i, line in enumerate(LINES)),
    "semicolons": "sep=;\n" + CSV.replace(",", ";").replace("new;", "new,"),
    "tabs": CSV.replace(",", "\t").replace("new\t", "new,"),
    "gzip": gzip.compress(CSV.encode()),
    "bzip2": bz2.compress(CSV.encode("utf-16")),
    "xz": lzma.compress(CSV.encode()),
    "zstd": pa.compress(CSV.encode(), "zstd", asbytes=True),
    "tar": tarred(CSV.encode()),
    "zip": zipped(**{"a.csv": CSV, "__MACOSX/._a.csv": b"\0\5"}),
    "a zip of parts": zipped(a=TOP + LINES[0], b=TOP, c=TOP + LINES[1] + LINES[2]),
    "Excel": workbook(data=[HEADER, *ROWS], blank=[]),
    "Excel with a title": workbook(data=[["Checkout test"], [], HEADER, *ROWS]),
    "zipped Excel": zipped(**{"a.xlsx": workbook(data=[HEADER, *ROWS])}),
    "Parquet": parquet(),
}
REFUSED = {
    "empty": ("", "is empty"),
    "only spaces": (" \n\n", "is empty"),
    "a header alone": (TOP, "a header, but no rows"),
    "no header": (BODY, "has no header"),
    "one column": ("id\n1\n2\n", "only one column"),
    "repeated names": ("id,arm,Arm \n1,a,b\n", 'more than one column "Arm"'),
    "binary": (random.Random(0).randbytes(5000), "is a binary file"),
    "JSON": ('{\n  "id": [1, 2],\n  "arm": ["a", "b"]\n}\n', "is not a table"),
    "a long row": (CSV + "4,a,2026-03-15,87,20\n", 'row "4,a,2026-03-15,87,20" has more cells'),
    "a short row": (CSV + "4,a\n", 'row "4,a" has fewer cells'),
    "an open quote": (CSV + '4,"a,2026-03-15,1\n' + LINES[0], "quote is not closed"),
    "half a gzip": (SAME["gzip"][:-20], "cut short"),
    "half a zstd": (SAME["zstd"][:-20], "cut short"),
    "half a zip": (SAME["zip"][:-60], "cut short"),
    "half a workbook": (SAME["Excel"][:2000], "cut short"),
    "half a Parquet file": (SAME["Parquet"][:-60], "cut short"),
    "half a UTF-16 character": (SAME["UTF-16"][:-1], "cut short"),
    "an empty zip": (zipped(), "no file in it"),
    "zips in zips": (zipped(a=zipped(a=zipped(a=zipped(a=zipped(a=CSV))))), "Unpack it first"),
    "a locked workbook": (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
    "an empty workbook": (workbook(blank=[]), "is empty"),
    "two sheets": (workbook(a=[HEADER, *ROWS], b=[["x"]]), "sheet='a' or sheet='b'"),
    "other columns": (zipped(a=CSV, b="id,arm\n4,a\n"), 'only one of them has "amount", "time"'),
    "numbers beside text": (
        workbook(data=[HEADER, ROWS[0], (2, "b", None, "87,20")]),
        "two kinds of decimal mark",
    ),
    "a long id in Excel": (workbook(a=[HEADER, (12345678901234567, "a")]), "last digits"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_table(tmp_path, name):
    assert read_bytes(tmp_path, SAME[name]) == ROWS


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, name):
    content, cause = REFUSED[name]
    message = read_bytes(tmp_path, content)
    assert cause in message
    assert "file.csv" in message


def test_a_named_sheet(tmp_path):
    assert read_bytes(tmp_path, REFUSED["two sheets"][0], sheet=" A") == ROWS


def test_other_code_pages(tmp_path):
    for encoding, arm in [("cp1251", "Контрольная группа"), ("cp932", "これは対照群のページです")]:
        content = "id,arm\n" + "".join(f"{unit},{arm}\n" for unit in range(50))
        assert read_bytes(tmp_path, content.encode(encoding), f"{encoding}.csv")[0] == (0, arm)


def test_an_accent_and_blank_lines_far_into_a_large_file(tmp_path):
    content = "id,arm\r\n" + "1,a\r\n \r\n" * 700_000 + "2,é\r\n"
    rows = read_bytes(tmp_path, content.encode("cp1252"))
    assert Counter(rows) == {(1, "a"): 700_000, (2, "é"): 1}


def test_a_folder_is_read_as_one_file_whatever_the_order_of_its_columns(tmp_path):
    folder = tmp_path / "it's [a] *"
    folder.mkdir()
    (folder / "1.parquet").write_bytes(SAME["Parquet"])
    (folder / "2.csv").write_text("Amount,time,arm,id\n5,2026-03-16 10:00,b,4\n")
    (folder / ".DS_Store").write_bytes(b"\0")
    assert read(folder) == [*ROWS, (4, "b", datetime(2026, 3, 16, 10), 5)]


def test_a_replaced_file_is_read_again_but_never_with_the_one_that_it_replaces(tmp_path):
    assert "There is no file" in read(tmp_path / "file")
    assert read_bytes(tmp_path, TOP + LINES[0]) == ROWS[:1]
    assert read_bytes(tmp_path, CSV) == read(tmp_path / "file") == ROWS
    (tmp_path / "file.xlsx").write_bytes(SAME["Excel"])
    assert "Remove the one that you have replaced" in read(tmp_path / "file")


def test_two_readings_of_a_file_are_both_kept_until_it_changes(tmp_path):
    read_bytes(tmp_path, CSV)
    assert read(tmp_path / "file.csv", ids=[])[0][0] == "1"
    assert len(list(tmp_path.rglob("*.parquet"))) == 2
    read_bytes(tmp_path, TOP + LINES[0])
    assert len(list(tmp_path.rglob("*.parquet"))) == 1


def test_a_wrong_argument(tmp_path):
    assert 'no argument "number"' in read_bytes(tmp_path, CSV, number=["amount"])
    assert "decimal='point' or decimal='comma'" in read_bytes(tmp_path, CSV, decimal=",")
