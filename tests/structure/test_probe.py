"""The probe covers macros/dialect, and what stops a run on an engine that is not proven."""

import re

import duckdb
import pyarrow as pa
import pytest

from seqab import SeqabError
from seqab.runner.build import Build
from seqab_cli.differences import difference
from tests.support.engines import TIME_ZONE
from tests.support.project import ROOT

# These ask about tables, files and seeds.
UNPROBED = {"is_readable", "schemas_with", "file_may_match", "as_seeded"}
# These serve only the demo, and a fast path that no preview takes.
UNPROBED |= {"integers", "counts_by_period"}
# Each is what some engine does by itself, or a slip that is easy to make.
FAULTS = {
    "array_of": lambda values: f"[{values[0]}]",
    "as_decimal": lambda value, digits, decimals: f"trunc({value}, {decimals})",
    "as_double": lambda value: f"cast({value} as real)",
    "capture": lambda text, pattern: f"nullif(regexp_extract({text}, '{pattern}', 1), '')",
    "covariance_of": lambda a, b: f"covar_samp({a}, {b})",
    "decimal_text": lambda value, digits, decimals: f"cast(round({value}, {decimals}) as text)",
    "describe_columns": lambda query: [
        {"name": f"a_{kind}", "type": "TIMESTAMP_TYPE"}
        for kind in ("integer", "number", "boolean", "text", "date", "timestamp", "instant")
    ],
    "earliest": lambda value, time, where=None: f"arg_min({value}, {time})",
    "epoch_us": lambda time, kind: f"epoch_us(cast({time} as timestamp))",
    "fraction_text": lambda number: f"format('{{:.1E}}', {number})",
    "greatest": lambda a, b: f"case when {a} > {b} then {a} when {a} <= {b} then {b} end",
    "hash_of": lambda values: f"length({' || '.join(values)})",
    "int_divide": lambda a, b: f"cast(floor({a} / {b}) as bigint)",
    "integer_array": lambda low, high: f"range({low}, {high})",
    "join_texts": lambda text, separator: (
        f"string_agg({text}, '{separator}' order by lower({text}))"
    ),
    "like_pattern": lambda pattern: f"'{pattern}'",
    "literal": lambda text: "'" + str(text).replace("'", "''").replace("\\n", "\n") + "'",
    "matches": lambda text, pattern: f"regexp_matches({text}, '{pattern}')",
    "mean_of": lambda value: f"median({value})",
    "midnight_literal": lambda date, kind: (
        f"cast('{date}' as {kind.replace('instant', 'timestamptz')})"
    ),
    "nan_last": lambda column: f"nullif({column['sql']}, 'NaN')",
    "parse_double": lambda text: f"try_cast(replace({text}, ',', '') as double)",
    "parse_time_us": lambda text: f"epoch_us(try_cast(left({text}, 19) as timestamp))",
    "quote_name": lambda name: "(8)" if "`" in name else f'"{name}"',
    "replace_matches": lambda text, pattern, new: f"regexp_replace({text}, '{pattern}', '{new}')",
    "single_literal": lambda number: f"cast({number} as double)",
    "sortable": lambda text: f"{text} collate nocase",
    "timestamp_text": lambda time: f"strftime({time}, '%Y-%m-%d %H:%M:%S.%g')",
    "to_timestamp": lambda time_us: f"make_timestamp({time_us} // 1000 * 1000)",
    "type_kind": lambda name: "text",
    "value_at_max": lambda value, rank: f"min_by({value}, {rank})",
    "values_of": lambda names, rows: f"(values ({', '.join(rows[0])})) t ({', '.join(names)})",
    "with_elements": lambda rows, array, name: f"select *, ({array})[1] as {name} from {rows}",
}


def macros_of(variables=None, **overrides):
    connection = duckdb.connect()
    connection.execute(f"set TimeZone = '{TIME_ZONE}'")
    return Build(connection, variables or {}, overrides).macros


def test_duckdb_passes():
    assert macros_of().probe() == ""


def test_every_macro_that_an_engine_may_replace_has_a_fault_here():
    text = "".join(path.read_text() for path in ROOT.glob("macros/dialect/*.sql"))
    assert set(re.findall(r"dispatch\('(\w+)'", text)) - FAULTS.keys() == UNPROBED


@pytest.mark.parametrize("name", sorted(FAULTS.keys() - {"quote_name"}))
def test_a_wrong_answer_names_its_macro(name):
    with pytest.raises(SeqabError, match=rf"\b{name}\b[\w ]* gave .* in place of"):
        macros_of(**{name: FAULTS[name]}).probe()


def test_a_name_that_is_not_quoted_fails_in_the_engine():
    with pytest.raises(duckdb.ParserException):
        macros_of(quote_name=FAULTS["quote_name"]).probe()


def test_a_preview_is_probed_before_every_run_and_no_other_engine_is():
    inputs = {f"seqab_{name}": "unread" for name in ("experiments", "metrics", "summaries")}
    engine, fault = macros_of().engine(), {"mean_of": FAULTS["mean_of"]}
    macros_of(inputs, **fault).preflight()
    with pytest.raises(SeqabError, match="mean_of gave"):
        macros_of(inputs, engine=lambda: engine | {"is_preview": True}, **fault).preflight()


def test_a_preview_refuses_to_keep_state():
    engine = macros_of().engine() | {"is_preview": True}
    macros_of(engine=lambda: engine).prepare_state()
    with pytest.raises(SeqabError, match=r"is a preview.*Set seqab_incremental to false"):
        macros_of({"seqab_incremental": True}, engine=lambda: engine).prepare_state()


@pytest.mark.parametrize(
    ("found", "words"),
    [
        ({"arm": ["b", "a"], "mean": [None, 1 + 1e-12]}, None),
        ({"arm": ["a", "b"], "mean": [1 + 1e-8, None]}, "mean is 1.00000001, and on DuckDB 1.0"),
        ({"arm": ["a", "b"], "mean": [1.0, 0.0]}, "mean is 0.0, and on DuckDB None, for b"),
        ({"arm": ["a"], "mean": [1.0]}, "lacks the row for b"),
        ({"arm": ["a", "b", "c"], "mean": [1.0, None, 2.0]}, "has a row for c"),
        ({"arm": ["a", "b", "b"], "mean": [1.0, None, None]}, "has 3 rows, and DuckDB 2"),
        ({"arm": ["a", "b"]}, "its columns are arm"),
    ],
)
def test_how_the_check_compares_two_tables(found, words):
    answer = difference(pa.table(found), pa.table({"arm": ["a", "b"], "mean": [1.0, None]}))
    assert answer is None if words is None else words in answer
