"""Numbers, times and ids, by one convention for a whole column."""

import csv
import io
import random
import re
from datetime import UTC, date, datetime, timedelta

import pytest

from tests.support.saved_files import read_bytes

MORNING, EVENING = datetime(2026, 3, 2, 9, 30), datetime(2026, 3, 14, 21, 5)


def as_csv(rows, delimiter, **options):
    csv.writer(text := io.StringIO(), delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def column(folder, name, cells, delimiter=";", **arguments):
    rows = [("other", name), *(("x", cell) for cell in cells)]
    found = read_bytes(folder, as_csv(rows, delimiter), **arguments)
    return found if isinstance(found, str) else [value for _, value in found]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("amount", ["87,20", "1.744"], [87.2, 1744]),
        ("amount", ["87.20", "1.744"], [87.2, 1.744]),
        ("amount", ["0.125", "1.744"], [0.125, 1.744]),
        ("amount", ["1.744", "1.744.000"], [1744, 1744000]),
        ("amount", ["1,744.00", "1,744", "1,74,400"], [1744, 1744, 174400]),
        ("amount", ["$87.20", "-$5", "($1,744.00)", "$ -"], [87.2, -5, -1744, None]),
        ("amount", ["1 744,00 €", "1\u202f744\xa0€", "−3,5 €", "2,5-"], [1744, 1744, -3.5, -2.5]),
        ("amount", ["CHF 1'744.50", "1.5E+3", ".5"], [1744.5, 1500, 0.5]),
        ("amount", ["12,5 %", "NA", "N/A", ""], [0.125, None, None, None]),
        # The package warns of a cell that is no number, and quotes it.
        ("amount", ["87,20", "#DIV/0!"], ["87.2", "#DIV/0!"]),
        ("amount", ["87,20", "#N/A", "#NV", "NA"], ["87.2", "#N/A", "#NV", None]),
        ("amount", ["yes", "FALSE", "#N/A"], ["1", "0", "#N/A"]),
        ("time", ["14.03.2026", "#N/A"], ["2026-03-14", "#N/A"]),
        ("id", ["1", "#REF!", "#N/A"], [1, None, None]),
        ("arm", ["#1", "#FFF", "#¡VALOR!", "#NAME?"], ["#1", "#FFF", None, None]),
        ("time", ["02.03.2026", "14.03.2026"], [MORNING.date(), EVENING.date()]),
        ("time", ["3/2/2026 9:30 AM", "3/14/26 9:05\u202fPM"], [MORNING, EVENING]),
        ("time", ["3/3/2026 12:00 AM"], [datetime(2026, 3, 3)]),
        ("time", ["2 Mar 2026", "14-Mar-26"], [MORNING.date(), EVENING.date()]),
        ("time", ["Monday, March 2nd, 2026 at 9:30", "2026/3/14 21:05"], [MORNING, EVENING]),
        ("time", ["2026-03-02T10:30:00+01:00", "2026-03-14 21:05:00 UTC"], [MORNING, EVENING]),
        ("time", ["46083,3958333333", "46095"], [MORNING, datetime(2026, 3, 14)]),
        ("time", ["46083"], [MORNING.date()]),
        ("time", ["20260302"], [MORNING.date()]),
        ("time", ["1772443800"], [MORNING]),
        ("time", ["1772443800250"], [MORNING + timedelta(seconds=0.25)]),
        ("time", ["1772443800000000"], [MORNING]),
        ("time", ["2 Mar 2026", "14 Mar 2026 21:05"], ["2026-03-02", "2026-03-14 21:05:00"]),
        ("time", ["14.03.2026", "31.02.2026", "soon"], ["2026-03-14", "31.02.2026", "soon"]),
        ("id", ["1.0", " 2", "3,0", "NULL"], [1, 2, 3, None]),
        ("id", ["001", "1", "2.0"], ["001", "1", "2"]),
        ("id", ["999", "1.000", "1.001"], [999, 1000, 1001]),
        ("id", ["9" * 25, "1e5"], ["9" * 25, "1e5"]),
        ("arm", ["NA", "null", "", "None", "1.0"], [None, None, None, "None", "1"]),
        ("arm", ["1.0", "1.00", "2.10"], ["1", "1", "2.10"]),
    ],
)
def test_a_column(tmp_path, name, cells, expected):
    assert column(tmp_path, name, cells) == expected


@pytest.mark.parametrize(
    ("name", "cells", "cause"),
    [
        ("amount", ["1.744", "950"], "decimal='point' or decimal='comma'"),
        ("amount", ["1,744"], "decimal='point' or decimal='comma'"),
        ("amount", ["87,20", "87.20"], "two kinds of decimal mark"),
        ("amount", ["$5", "5 €"], "mixes the currencies"),
        ("time", ["02.03.2026", "05.03.2026"], "dates='dmy' or dates='mdy'"),
        ("time", ["14/3/2026", "3/15/2026"], "days in one order"),
        ("time", ["14/3/2026", "2026-02-03"], "times in one way"),
        ("time", ["1772443800", "1772443800250"], "times in one way"),
        ("time", ["26/03/02", "26/03/03", "26/03/04"], "may start with its year"),
        ("id", ["1,23457E+15"], "last digits"),
    ],
)
def test_a_column_that_could_be_misread(tmp_path, name, cells, cause):
    message = column(tmp_path, name, cells)
    assert cause in message
    assert f'column "{name}"' in message


def test_options_settle_it(tmp_path):
    assert column(tmp_path, "amount", ["1.744"], decimal="comma") == [1744]
    assert column(tmp_path, "amount", ["1.744"], decimal="point") == [1.744]
    assert column(tmp_path, "time", ["2/3/2026"], dates="mdy") == [date(2026, 2, 3)]
    assert "not in the order mdy" in column(tmp_path, "time", ["14/3/2026"], dates="mdy")


def test_commas_between_cells_suggest_a_decimal_point(tmp_path):
    assert column(tmp_path, "amount", ["1.744", "2.500", "0"], ",") == [1.744, 2.5, 0]
    assert column(tmp_path, "amount", ["1,744", "950"], ",") == [1744, 950]
    assert "decimal='comma'" in column(tmp_path, "amount", ["1.744", "950"], ",")


def test_flags(tmp_path):
    cells = ["Yes", "no", "TRUE", "0", "1.0", "n/a"]
    assert column(tmp_path, "f", cells, flags=["f"]) == [True, False, True, False, True, None]
    assert '"maybe", which is neither' in column(tmp_path, "f", ["yes", "maybe"], flags=["f"])


def write_number(value, thousands, decimal, places, template):
    digits = f"{abs(value):,.{places}f}".translate(str.maketrans({",": thousands, ".": decimal}))
    return "-" * (value < 0) + template.format(digits)


TIMES = {
    "serial": lambda time: repr((time - datetime(1899, 12, 30)) / timedelta(days=1)),
    "seconds": lambda time: str(round(time.replace(tzinfo=UTC).timestamp())),
    "milliseconds": lambda time: str(round(time.replace(tzinfo=UTC).timestamp() * 1000)),
    **{
        form: lambda time, form=form: time.strftime(form)
        for form in (
            "%Y-%m-%dT%H:%M:%SZ",
            "%d.%m.%Y %H:%M",
            "%m/%d/%Y %I:%M %p",
            "%d/%m/%y %H:%M:%S",
            "%d %b %Y %H:%M",
            "%B %d, %Y %I:%M%p",
        )
    },
}


def saved_in_random_conventions(rng):
    start, size = datetime(2026, 3, 1, 0, 1), rng.choice([2, 5, 60])
    places, days = rng.choice([0, 2, 3]), rng.choice([9, 60])
    rows = [
        (
            rng.randrange(10**7),
            rng.choice(["contrôle", "b; c", 'd "e", f']),
            start + timedelta(days=rng.randrange(days), minutes=rng.randrange(1400)),
            round(rng.choice([1, 1, -1]) * 10 ** rng.uniform(0, 5), places),
        )
        for _ in range(size)
    ]
    marks = rng.choice([("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ","), ("'", ".")])
    template, write_time = rng.choice(["{}", "${}", "{} €"]), rng.choice(list(TIMES.values()))
    write_id = rng.choice(["{}", "{}.0", " {} "]).format
    cells = [
        (write_id(unit), arm, write_time(time), write_number(amount, *marks, places, template))
        for unit, arm, time, amount in rows
    ]
    delimiter = rng.choice(",;\t|")
    text = rng.choice(["", "My test\n\n", f"My test{delimiter * 3}\n"]) + as_csv(
        [("id", "arm", "time", "amount"), *cells],
        delimiter,
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    options = {
        "decimal": "point" if marks[1] == "." else "comma",
        "dates": "mdy" if write_time is TIMES["%m/%d/%Y %I:%M %p"] else "dmy",
    }
    return rows, text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])), options


def test_a_table_in_random_conventions_is_read_back_or_asks_for_an_option(tmp_path):
    rng, questions = random.Random(0), 0
    for number in range(100):
        rows, content, options = saved_in_random_conventions(rng)
        found = read_bytes(tmp_path, content, f"{number}.csv")
        if isinstance(found, str):
            if "dates=" in found:
                assert all(time.day <= 12 for _, _, time, _ in rows), content
            else:
                assert "decimal=" in found, content
                assert not re.search(r"[.,]\d\d(?!\d)", found), content
            found = read_bytes(tmp_path, content, f"{number}.csv", **options)
            questions += 1
        assert found == rows, content
    assert questions
