"""Random filters, many of them damaged: whatever the parser accepts must mean what DuckDB reads."""

import random
import re

import duckdb
import pytest

from seqab.runner.build import Build
from tests.support.project import Project
from tests.support.random_filters import CELLS, damaged, random_filter, random_rows

QUOTED = re.compile("'(?:[^']|'')*'|\"(?:[^\"]|\"\")*\"")
OWN_WORDS = """
    and or not in like escape is null between true false cast as string real double precision
    coalesce epoch_us case when then end regexp_full_match nullif trim try_cast
"""
NUMBER = re.compile(r"(?<![\w.])[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)(e[-+]?[0-9]+)?")


@pytest.fixture(scope="module")
def connection(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("filters"))
    project.load(rows=random_rows(random.Random(0), 300))
    with duckdb.connect(project.engine.path) as connection:
        connection.execute("set TimeZone = 'UTC'")
        yield connection


@pytest.fixture(scope="module")
def parsed(connection):
    rng, macros = random.Random(1), Build(connection, {}).macros
    texts = [random_filter(rng) for _ in range(4000)]
    texts = [damaged(rng, text) if rng.random() < 0.4 else text for text in texts]
    columns = macros.columns_of("raw.rows")
    return [macros.parse_filter(text, columns) | {"text": text} for text in texts]


def test_an_accepted_filter_picks_the_rows_that_duckdb_picks(connection, parsed):
    accepted = [row for row in parsed if "sql" in row]
    assert 1000 < len(accepted) < len(parsed) - 1000
    assert all(row["error"].endswith(".") for row in parsed if "sql" not in row)

    query, partial = "select id from raw.rows where {}\norder by id", 0
    # DuckDB refuses to compare text with a number.
    for row in (row for row in accepted if not any(x.get("parsed_column") for x in row["terms"])):
        ours, theirs = (connection.sql(query.format(row[x])).fetchall() for x in ("sql", "text"))
        assert ours == theirs, row
        partial += 0 < len(ours) < 300
    assert partial > len(accepted) / 2
    for word in (" or ", "not (", "escape", "between"):
        assert sum(word in row["text"] for row in accepted) > 50


def test_outside_quotes_a_filter_has_only_numbers_and_our_own_words(parsed):
    for sql in (row["sql"] for row in parsed if "sql" in row):
        names = {text for text in QUOTED.findall(sql) if text[0] == '"'}
        assert {name[1:-1].replace('""', '"') for name in names} <= set(CELLS), sql
        rest = NUMBER.sub(" ", QUOTED.sub(" ", sql))
        assert set(re.findall(r"[^ (),<=>]+", rest)) <= set(OWN_WORDS.split()), sql


@pytest.mark.parametrize(
    ("text", "sql"),
    [
        (
            "status != 'a' and not is_test and items in (1, 2)",
            """("items" in ( 1 , 2 )) and (cast("status" as string) <> 'a') and (not "is_test")""",
        ),
        ("status not like 'a!\\'", """(cast("status" as string) not like 'a!!\\' escape '!')"""),
        ("rate > 1e-1 and is_test", """("is_test") and ("rate" > 1e-1)"""),
    ],
)
def test_a_released_filter_keeps_the_spelling_that_names_its_stored_rows(connection, text, sql):
    macros = Build(connection, {}).macros
    assert macros.parse_filter(text, macros.columns_of("raw.rows"))["spelling"] == sql
