"""Random filters, many of them damaged: whatever the parser accepts must mean what DuckDB reads."""

import random
from datetime import UTC, date, datetime
from decimal import Decimal

import duckdb
import pytest

from seqab.runner.build import Build
from tests.support.project import Project

TEXTS = [
    "paid",
    "Paid",
    "",
    " ",
    "it's",
    "a\\b",
    "a\\",
    "50%",
    "a_b",
    "!",
    "--",
    "/*",
    ";",
    '"',
    "é",
]
TEXTS += ["{{ 1 }}", "{% raw %}", "${x}", "x and y", "a\nb", "null", "7"]
TIMES = [datetime(2026, 3, 4), datetime(2026, 3, 4, 9, 30), datetime(2026, 3, 5, 0, 0, 0, 500_000)]
CELLS = {
    "status": TEXTS,
    'Odd "name"': TEXTS[:4],
    "items": [0, 1, -5, 7, 2**53 + 1],
    "amount": [0.0, 0.1, -5.0, 7.0, 1e20, float("nan")],
    "price": [Decimal("0.10"), Decimal("7.00")],
    "is_test": [True, False],
    "day": [date(2026, 3, 4), date(2026, 3, 5)],
    "seen": TIMES,
    "instant": [time.replace(tzinfo=UTC) for time in TIMES],
}
NUMBERS = ["0", "7", "-5", "+1", "0.1", ".1", "7.", "1e20", "-5E-1", "9007199254740993", "007"]
WRITTEN_TIMES = ["2026-03-04", "2026-03-04 09:30", "2026-03-04T09:30:00", "2026-03-05 00:00:00.5"]
WRITTEN_TIMES += ["2026-03-04 10:30:00+01:00", "2026-03-04 09:30:00Z", "2026-02-30", "03/04/2026"]
DAMAGE = [*"'\"`\\;()-,=<!. \n", " or ", " not ", " and ", "--", "/*", "*/", "null", "::", "e"]


def random_value(rng, column):
    column = column if rng.random() < 0.9 else rng.choice(list(CELLS))
    if column in ("items", "amount", "price"):
        return rng.choice(NUMBERS)
    if column == "is_test":
        return rng.choice(["true", "FALSE"])
    text = rng.choice(WRITTEN_TIMES if column in ("day", "seen", "instant") else TEXTS)
    return "'{}'".format(text.replace("'", "''"))


def random_term(rng):
    column = rng.choice([*CELLS, "status"])
    quoted = '"{}"'.format(column.replace('"', '""'))
    name = quoted if " " in column else rng.choice([column, column.upper(), quoted])
    values = [random_value(rng, column) for _ in range(rng.randint(1, 3))]
    negation, space = rng.choice(["", "not ", "NOT  "]), rng.choice([" ", " ", "", "\n"])
    pattern = rng.choice(["%", "_", "%_", ""]).join(rng.sample(["", *TEXTS[:11]], 2))
    operator = rng.choice(["=", "<>", "!=", "<", "<=", ">", ">="])
    return rng.choice(
        [
            *[f"{name}{space}{operator} {values[0]}"] * 3,
            f"{name} {negation}in{space}({','.join(values)})",
            f"{name} Is {negation}null",
            "status {}LIKE '{}'".format(negation, pattern.replace("'", "''")),
            f"{negation}{rng.choice(['is_test', name])}",
        ]
    )


def random_filter(rng):
    text = rng.choice([" and ", " AND "]).join(
        random_term(rng) for _ in range(rng.choice([1, 1, 2, 3]))
    )
    if rng.random() < 0.4:
        place = rng.randrange(len(text) + 1)
        text = text[:place] + rng.choice(["", *DAMAGE]) + text[place + rng.choice([0, 1]) :]
    return text


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    rng = random.Random(0)
    rows = [
        {"id": number} | {name: rng.choice([*cells, None]) for name, cells in CELLS.items()}
        for number in range(300)
    ]
    project = Project(tmp_path_factory.mktemp("filters"))
    project.load(rows=rows, filters=[{"text": random_filter(rng)} for _ in range(4000)])
    return project


def test_an_accepted_filter_picks_the_rows_that_duckdb_picks(project):
    with duckdb.connect(project.engine.path) as connection:
        macros = Build(connection, {}).macros
        columns, texts = macros.columns_of("raw.rows"), connection.table("raw.filters").fetchall()
        parsed = [macros.parse_filter(text, columns) | {"text": text} for (text,) in texts]
    accepted = [row for row in parsed if "sql" in row]
    assert 1000 < len(accepted) < len(parsed) - 1000
    assert all(row["error"].endswith(".") for row in parsed if "sql" not in row)

    with duckdb.connect(project.engine.path, read_only=True) as connection:
        connection.execute("set TimeZone = 'UTC'")
        query, partial = "select id from raw.rows where {}\norder by id", 0
        for row in accepted:
            ours, theirs = (
                connection.sql(query.format(row[x])).fetchall() for x in ("sql", "text")
            )
            assert ours == theirs, row
            partial += 0 < len(ours) < 300
    assert partial > len(accepted) / 2
