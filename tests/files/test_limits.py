"""Each limit of docs/files.md, in a process that has little memory and time."""

import gzip
import json
import subprocess
import sys
import zipfile

import pytest

from tests.files.test_workbooks import SHEET, edited, ods, xlsb, xlsx
from tests.support.saved_files import read_bytes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

MB = 10**6
# Python's share of the memory is capped. DuckDB reserves far more addresses than it uses.
CAPPED = """
import json, resource, sys
from seqab_files import typed, workbooks

def size(field):
    return int(open("/proc/self/status").read().split(field)[1].split()[0]) * 1024

resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
resource.setrlimit(resource.RLIMIT_DATA, (size("VmData:") + 10**9,) * 2)
resource.setrlimit(resource.RLIMIT_FSIZE, (20 * 10**6,) * 2)
before = size("VmHWM:")
for place in sys.argv[1:]:
    request = {"place": place, "target": place + ".target", "arguments": {}}
    print(typed.seqab_read_files(json.dumps(request)))
assert size("VmHWM:") - before < 300 * 10**6
"""
STRAY = {(0, 0): "id", (1048575, 16383): "x"}


def gigabyte(start, filling):
    """Of gzip, whose members may follow each other. So only 1 MB needs compressing."""
    return gzip.compress(start) + gzip.compress(filling * (MB // len(filling))) * 1000


def with_long_member(path, content, member, start, megabytes):
    path.write_bytes(content)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist() if name != member}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, each in members.items():
            archive.writestr(name, each)
        with archive.open(member, "w") as file:
            file.writelines([start, *[b"x" * MB] * megabytes])


def sparse_gigabyte(path):
    with path.open("wb") as file:
        file.write(b"id,arm\n1," + b"x" * 5000)
        file.truncate(1000 * MB)


TABLE = xlsx(data=[["id", "arm"], [1, "a"]])
LONG_LINE, LARGE_SHEET = "a line of over 2 MB", "reads at most 100,000,000 cells"
CASES = {
    "a line in a zip": (
        lambda p: with_long_member(p, b"PK\5\6" + bytes(18), "a", b"", 50),
        LONG_LINE,
    ),
    "a line in a gzip": (gigabyte(b"", b"x"), LONG_LINE),
    "a late line": (gigabyte(b"id,arm\n" + b"1,a\n" * MB, b"x,"), LONG_LINE),
    "a line of UTF-16": (gigabyte("id,arm\n".encode("utf-16"), b"x\0"), LONG_LINE),
    "a line of JSON": (gigabyte(b'{"id": "', b"x"), LONG_LINE),
    "a line in a plain file": (sparse_gigabyte, LONG_LINE),
    "columns": (b"a," * 16_384 + b"a\n", "has 16,385 columns"),
    "fields": (json.dumps(dict.fromkeys(range(16_385), 1)).encode(), "has 16,385 columns"),
    "an xlsx sheet": (xlsx(data=STRAY), "spans 1,048,576 rows and 16,384 columns"),
    "a sheet just over": (xlsx(data={(0, 0): "id", (999_999, 100): "x"}), LARGE_SHEET),
    "a sheet with no stated size": (
        edited(xlsx(data=STRAY), SHEET, lambda xml: xml.replace(b"A1:XFD1048576", b"A1")),
        LARGE_SHEET,
    ),
    "an xlsb sheet": (xlsb(data=STRAY), LARGE_SHEET),
    "an ods sheet": (ods(data=STRAY), LARGE_SHEET),
    "a row of a sheet": (
        lambda p: with_long_member(p, TABLE, SHEET, b"<sheetData><row><c><v>", 50),
        "a row of over 20 MB",
    ),
    "a workbook's text": (
        lambda p: with_long_member(p, TABLE, "xl/sharedStrings.xml", b"<sst><si><t>", 501),
        "over 500 MB of text",
    ),
}


@pytest.mark.slow
def test_a_file_over_a_limit_is_refused_with_little_memory_and_time(tmp_path):
    paths = [tmp_path / str(number) for number in range(len(CASES))]
    for path, (content, _) in zip(paths, CASES.values(), strict=True):
        content(path) if callable(content) else path.write_bytes(content)
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    errors = dict(zip(CASES, done.stdout.splitlines(), strict=True))
    assert {name: errors[name] for name in CASES if CASES[name][1] not in errors[name]} == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_line_just_under_the_limit(tmp_path, encoding):
    content = "id,arm\r" + "1,a\r" * 600 + f"2,{'x' * 1_999_990}\r3,b"
    rows = read_bytes(tmp_path, gzip.compress(content.encode(encoding)))
    assert [len(arm) for _, arm in rows[-3:]] == [1, 1_999_990, 1]
