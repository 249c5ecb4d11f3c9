"""Code pages, rows in another encoding than their file's, and JSON lines."""

import gzip
import json
from datetime import datetime

import pytest

from tests.support.saved_files import prepare, read_bytes


def lines(arms):
    return "id,arm\n" + "".join(f"{unit},{arm}\n" for unit, arm in enumerate(arms))


@pytest.mark.parametrize(
    ("encoding", "arms"),
    [
        ("cp1250", "kontrola nowy_układ"),
        ("cp1250", "Łódź Gdańsk ŻÓŁTY"),
        ("cp1250", "nový tlačítko Plzeň píšťala"),
        ("cp1250", "ellenőrző új műszak"),
        ("cp1254", "kontrol tasarım"),
        ("cp1254", "İzmir değişken"),
        ("cp1257", "kontrolė žalias"),
        ("cp1251", "Контроль тест"),
        ("gbk", "对照组 实验组 模"),
        ("cp1252", "España ¿qué? 1ª"),
        ("cp1252", "größe m³ 12€ £5"),
        ("cp1252", "São Tromsø Liège España"),
        ("cp1252", "þórður"),
        ("cp1252", "Tromsø Málaga"),
        ("cp1252", "Võru Pärnu"),
        ("cp1252", "«\xa0café\xa0» crème œuvre"),
        ("cp1251", "дії Контрольна група Відвідувачі"),
    ],
)
def test_a_code_page_is_guessed(tmp_path, encoding, arms):
    arms = arms.split(" ") * 5
    assert read_bytes(tmp_path, lines(arms).encode(encoding)) == list(enumerate(arms))


def test_the_guess_is_printed_and_the_option_settles_it(tmp_path):
    content = "arm,paid\n" + "control,1\nwiększy,0\n" * 5
    (path := tmp_path / "test.csv").write_bytes(content.encode("cp1250"))
    said = prepare(path).said
    assert 'cp1252, which is a guess. Line 3 then reads "wiêkszy,0"' in said
    assert "`encoding=`" in said
    found = prepare(path, encoding="windows-1250")
    assert ("większy",) in found.cells("exposures", "arm")
    assert "a guess" not in found.said


@pytest.mark.parametrize(
    ("saved", "given"),
    [("iso8859-2", "latin2"), ("utf-8", "cp1250"), ("utf-16", "cp1250"), ("utf-16-le", "utf-16")],
)
def test_the_option_is_for_text_that_is_not_unicode(tmp_path, saved, given):
    assert read_bytes(tmp_path, lines(["śląsk"]).encode(saved), encoding=given) == [(0, "śląsk")]


@pytest.mark.parametrize(
    ("given", "phrase"),
    [
        ("utf-8", "Line 3 of"),
        ("ascii", "not all of it is in the encoding ascii"),
        ("utf-16", "is not in the encoding utf-16"),
        ("klingon", "is not known"),
        ("idna", "is not known"),
    ],
)
def test_a_wrong_encoding(tmp_path, given, phrase):
    assert phrase in read_bytes(tmp_path, lines("aé").encode("cp1252"), encoding=given)


@pytest.mark.parametrize(
    ("arm", "encodings"),
    [
        ("contrôle", ["utf-8"] * 9 + ["cp1252"]),
        ("contrôle", ["cp1252"] * 9 + ["utf-8"]),
        ("contrôle", ["utf-8"] * 100_000 + ["cp1252"]),
        ("większy", ["utf-8", "cp1250", "utf-8"]),
        ("Контроль", ["utf-8", "cp1251"]),
    ],
    ids=range(5),
)
def test_rows_in_two_encodings_have_one_arm(tmp_path, arm, encodings):
    content = b"id,arm\n" + b"".join(f"1,{arm}\n".encode(each) for each in encodings)
    assert read_bytes(tmp_path, content) == [(1, arm)] * len(encodings)


def test_the_row_in_another_encoding_is_named(tmp_path):
    start = "arm,städte,paid\nnew,Köln,1\n".encode("utf-8-sig")
    (path := tmp_path / "test.csv").write_bytes(
        start + "contrôle,".encode("cp1252") + "Köln,0".encode()
    )
    found = prepare(path, segments="städte", unit="")
    assert 'The first is line 3: "contrôle,Köln,0"' in found.said
    assert found.cells("exposures", "arm", "städte") == [("new", "Köln"), ("contrôle", "Köln")]

    arm = "これは対照群のページです"
    content = lines([arm]).encode() + f"1,{arm}\n".encode("cp932")
    assert "Line 3 of" in read_bytes(tmp_path, content)


OBJECTS = [
    {
        "id": 2**63 - 10**18 * 9,
        "arm": "contrôle",
        "time": "2026-03-02T10:30:00+01:00",
        "amount": 1.744,
    },
    {"amount": 950, "id": 2, "arm": 'a, "b"', "time": None},
    {"id": "3", "arm": "contrôle", "more": {"a/b": True, "tags": [1]}},
]
JSON_LINES = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in OBJECTS)


@pytest.mark.parametrize(
    "content",
    [
        JSON_LINES,
        JSON_LINES.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        JSON_LINES.rstrip().encode("utf-16"),
        gzip.compress(JSON_LINES.encode()),
        "# Exported today\n" + JSON_LINES,
        json.dumps(OBJECTS),
        json.dumps(OBJECTS, indent=2),
    ],
    ids=range(7),
)
def test_json(tmp_path, content):
    assert read_bytes(tmp_path, content, flags=["more.a/b"]) == [
        (OBJECTS[0]["id"], "contrôle", datetime(2026, 3, 2, 9, 30), 1.744, None, None),
        (2, 'a, "b"', None, 950, None, None),
        (3, "contrôle", None, None, True, "[1]"),
    ]


def test_a_field_that_only_a_late_line_has_and_ids_too_long_for_a_float(tmp_path):
    content = '{"id": 1}\n' * 30_000 + '{"id": 123456789012345678901234, "amount": 5}\n'
    assert read_bytes(tmp_path, content)[-1] == ("123456789012345678901234", 5)


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (JSON_LINES + '{"id": 4, "ar', """the line '{"id": 4, "ar' is not one whole"""),
        (JSON_LINES + "[1, 2]\n", "the line '[1, 2]'"),
        (json.dumps(OBJECTS)[:-9], "not a whole JSON array"),
        (json.dumps({"rows": OBJECTS}), "it is one JSON object"),
        ('{"": 1}\n{}\n', "no column with a name"),
        (JSON_LINES + '{"a":' * 5000 + "1" + "}" * 5000, "nested too deeply"),
    ],
    ids=range(6),
)
def test_json_that_is_no_table(tmp_path, content, phrase):
    assert phrase in read_bytes(tmp_path, content)
