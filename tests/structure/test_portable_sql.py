"""Shared SQL is what DuckDB, Postgres, Spark, Trino, BigQuery and Snowflake all read alike."""

import re

import duckdb
import pytest

from seqab.runner.build import Build
from tests.support import in_process, random_shop, wide_shop
from tests.support.compare import assert_same_tables
from tests.support.project import ROOT, Project

FORBIDDEN = {
    "greatest and least: use case, or seqab.greatest": r"(?<![.\w])(greatest|least) *\(",
    "filter: use case inside the aggregate": r"\bfilter *\(",
    "bool_or and bool_and: count a case": r"\b(bool_or|bool_and|every|count_if) *\(",
    "a named window: spell it out": r"\bwindow +\w+ +as\b|\bwindow *\n|\bover +[a-z_]+\b(?! *\()",
    "the % operator: use mod": r" % ",
    "union, except or intersect with no all": r"\b(union|except|intersect)\b(?! +all)",
    "values: use seqab.values_of": r"\bvalues *\(|\( *values\b",
    "concat_ws: use ||": r"\bconcat(_ws)? *\(",
    "md5 gives bytes on some: use dbt.hash": r"\bmd5 *\(",
    "trim with from": r"\btrim *\( *(leading|trailing|both)\b",
    "a type that differs: use seqab.as_text, as_double or as_decimal": (
        r"\bas +(double|float|real|text|varchar|string|decimal|numeric|timestamp)\b"
    ),
    "a where with no from: use seqab.no_row": r"\bselect\b((?!\bfrom\b|\bselect\b)[^()])*\bwhere\b",
    "one engine's own syntax": (
        r"::|\w\[|\b(qualify|ilike|(as|not) materialized|rowid|by all|distinct on)\b"
    ),
    "arrays and structs: use a macro of macros/dialect": (
        r"\b(unnest|explode|generate_series|array_agg|string_agg|list_\w+|struct_\w+|try_cast) *\("
    ),
}
# These run only on DuckDB, but for the count moves, which Trino has too.
OWN_SQL = (
    "macros/dialect/",
    "macros/state/commit/spark.sql",
    "macros/events/fast_paths.sql",
    "models/moments/seqab_int_count_moves.sql",
    *(f"models/marts/seqab_{name}.sql" for name in ("plans", "priors", "allocations")),
)
# The branches of these files that only DuckDB takes.
OWN_BRANCHES = {
    "macros/health/sample_ratio.sql": r".*array_agg.*|.*list_where.*",
    "models/events/seqab_int_spans.sql": r"units.rowid",
}


def sql_of(source):
    """A file's SQL and the texts in its Jinja that may be SQL, without comments or messages."""
    source = re.sub(r"(?s)\{#.*?#\}|-- [^\n]*", "", source)
    jinja = r"(?s)\{\{.*?\}\}|\{%.*?%\}"
    texts = [
        text[1:-1]
        for code in re.findall(jinja, source)
        for text in re.findall(r"""(?s)'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""", code)
    ]
    # Of a sentence, only the placeholders are SQL.
    pieces = [
        piece
        for text in texts
        for piece in (re.findall(r"\{([^}]*)\}", text) if is_prose(text) else [text])
    ]
    return [re.sub(r"'[^']*'", "''", sql) for sql in (re.sub(jinja, "x", source), *pieces)]


def is_prose(text):
    return bool(re.search(r"[A-Z]|\. |\.$|\[.+\]|\\", text))


def faults(source):
    return {
        rule
        for rule, pattern in FORBIDDEN.items()
        for sql in sql_of(source)
        if re.search(pattern, sql)
    }


def test_shared_files_have_only_portable_sql():
    found = {}
    for path in ROOT.glob("m*/**/*.sql"):
        name = path.relative_to(ROOT).as_posix()
        if not name.startswith(OWN_SQL):
            found[name] = faults(re.sub(OWN_BRANCHES.get(name, "$^"), "", path.read_text()))
    assert len(found) > 100
    assert {name: rules for name, rules in found.items() if rules} == {}


@pytest.mark.parametrize(
    "source",
    [
        "select least(a, b) from t",
        "{% set top = 'greatest(%s, 0)' % name %}",
        "{{ seqab.sentence('It needs {greatest(units, 2)} units.') }}",
        "select count(*) filter (where a) from t",
        "select bool_or(a) from t",
        "select sum(a) over so_far from t",
        "select a % 2 from t",
        "select a from t union select b from t",
        "select * from (values (1)) as t (a)",
        "select concat_ws(' ', a) from t",
        "select md5(a) from t",
        "select trim(leading '0' from a) from t",
        "select cast(a as decimal(9, 1)) from t",
        "select 1 as a where false",
        "select a::int from t",
        "select unnest(a) from t",
    ],
)
def test_each_rule_fires(source):
    assert len(faults(source)) == 1


def has_a_stray_subquery(source):
    """Snowflake allows `in (select` and `exists` only in a `where`, and not under `or`."""
    for sql in sql_of(source):
        for subquery in re.finditer(r"\bin \(\s*select\b|\bexists \(", sql):
            before, count = sql[: subquery.start()], 1
            while count:
                before, count = re.subn(r"\([^()]*\)", "", before)
            clauses = re.findall(r"\b(select|on|where|having|when|or)\b", before)
            if clauses and clauses[-1] != "where":
                return True
    return False


def test_subqueries_stand_where_snowflake_allows_them():
    """A preview keeps no state."""
    paths = [
        path for path in ROOT.glob("m*/**/*.sql") if "state" not in path.relative_to(ROOT).parts
    ]
    assert len(paths) > 100
    assert [path.name for path in paths if has_a_stray_subquery(path.read_text())] == []


@pytest.mark.parametrize(
    ("source", "is_stray"),
    [
        ("select a from t where (b or c) and a in (select a from u)", False),
        ("select a from t where b or a in (select a from u)", True),
        ("select a in (select a from u) as b from t", True),
        ("select case when exists (select 1 from u) then 1 end from t", True),
    ],
)
def test_that_rule_fires(source, is_stray):
    assert has_a_stray_subquery(source) == is_stray


@pytest.mark.slow
def test_an_engine_whose_greatest_keeps_a_null_gets_the_same_tables(tmp_path):
    """DuckDB plays that engine, with no fast path, no Python, and the default for each macro."""
    exposures, events = random_shop.generate(seed=4, units=80)
    plan = {"started_at": random_shop.START, "planned_days": 9}
    inputs = {
        "experiments": [plan | row for row in wide_shop.EXPERIMENTS[:3]],
        "metrics": wide_shop.WITH_RICH_METRICS,
        "exposures": exposures,
        "events": events,
    }
    ours, strict = (
        Project(tmp_path / name, as_of=random_shop.AS_OF, seqab_segments=["country"]).load(**inputs)
        for name in ("ours", "strict")
    )
    for project in (ours, strict):
        wide_shop.load(project, wide_shop.generate(seed=4, units=80))
    for name, sign in {"greatest": ">", "least": "<"}.items():
        body = f"case when a {sign} b then a when not a {sign} b then b end"
        strict.engine.execute(f"create macro {name}(a, b) as {body}")
    assert strict.engine.execute("select greatest(1, null), least(null, 1)") == [(None, None)]

    macros = Build(duckdb.connect(), {}).macros
    lacks = dict.fromkeys(["runs_python", "has_fast_paths", "greatest_skips_null"], False)
    overrides = {"engine": lambda: macros.engine() | lacks}
    overrides |= {name: getattr(macros, f"default__{name}") for name in ("int_divide", "mean_of")}
    ours.run()
    in_process.run(strict, (), overrides)
    assert_same_tables(strict, ours, without=("seqab_plans", "seqab_allocations", "seqab_priors"))
