import re
import subprocess
import sys
from math import log, sqrt
from pathlib import Path

import duckdb
import pytest

import seqab_udfs
from seqab_udfs.corrections import CORRECTIONS
from tests.statistics import literal

DOCS = (Path(__file__).parents[2] / "docs" / "udfs.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```sql\n(.*?)```\s+```text\n(.*?)```", DOCS, re.DOTALL)
ARMS = ["10000", "0.1", "0.09", "10000", "0.115", "0.1018", "0.05", "0.002"]
CALLS = {
    "seqab_asympcs": [*ARMS, "true"],
    "seqab_asympcs_planned": [*ARMS, "true", "0.5"],
    "seqab_recommended_days": ["0.1", "0.09", "0.1", "true", "0.5", "0.05", "0.8", "1000"],
    "seqab_asympcs_ipw": ARMS,
    "seqab_msprt": ARMS,
    "seqab_mean_sequence": ["400", "3", "2", "0.05", "0.002"],
    "seqab_rho_squared": ["5000", "0.05"],
    "seqab_q_values": ["[0.01, 1]", "'bh'"],
}


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as connection:
        seqab_udfs.register(connection)
        yield connection


@pytest.fixture
def value(connection):
    return lambda expression: connection.sql(f"select {expression}").fetchall()[0][0]


def test_version(value):
    assert value("seqab_version()") == seqab_udfs.__version__


@pytest.mark.parametrize("method", ["asympcs", "asympcs_ipw", "msprt"])
def test_rows_are_independent_and_equal_the_formulas(connection, method):
    guard = ", variance_guard" if method == "asympcs" else ""
    table = connection.sql(f"""
        with arms as (
            select 900 + i as control_units, 2.5::double as control_mean, 4 as control_variance,
                300 + 2 * i as units, 2.5 + sin(i) / 2 as mean, 4 + cos(i) as variance,
                0.002::double as rho_squared, rho_squared as tau_squared,
                i % 2 = 0 as variance_guard
            from range(5000) as numbers(i)
        )
        select *, seqab_{method}(
            control_units, control_mean, control_variance, units, mean, variance,
            0.05, rho_squared {guard}
        ) as result
        from arms
    """).to_arrow_table()
    for row in table.to_pylist()[::97]:
        expected = getattr(literal, method)(row, 0.05)
        expected["lift"] = expected["effect"] / 2.5
        assert row["result"] == pytest.approx(expected, rel=1e-9)


def test_mean_sequence(value):
    half = literal.z(400, 0.002, 0.05) * sqrt(2 / 400)
    expected = pytest.approx({"lower": 3 - half, "upper": 3 + half}, rel=1e-12)
    assert value("seqab_mean_sequence(400::hugeint, 3, 2.0, 0.05, 0.002)") == expected


def test_rho_squared(value):
    expected = (-2 * log(0.05) + log(1 - 2 * log(0.05))) / 5000
    assert value("seqab_rho_squared(5000, 0.05)") == pytest.approx(expected, rel=1e-12)


def test_each_list_is_its_own_family(connection):
    rows = connection.execute(
        """
        select [abs(sin(i * j + 1)) ^ 6 for j in range(i % 7)] as p, $1[i % 5 + 1] as correction,
            seqab_q_values(p, correction)
        from range(3000) as numbers(i)
        """,
        [list(CORRECTIONS)],
    ).fetchall()
    for p, correction, q in rows[::13]:
        assert q == pytest.approx(literal.q_values(p, correction) if p else [], rel=1e-12)


@pytest.mark.parametrize("name", CALLS)
def test_null_in_null_out(value, name):
    arguments = CALLS[name]
    assert value(f"{name}({', '.join(arguments)})") is not None
    for position in range(len(arguments)):
        with_null = [*arguments[:position], "null", *arguments[position + 1 :]]
        assert value(f"{name}({', '.join(with_null)})") is None


@pytest.mark.parametrize(
    "expression",
    [
        "seqab_mean_sequence(400, 3, 0, 0.05, 0.002)",
        "seqab_mean_sequence(0, 3, 2, 0.05, 0.002)",
        "seqab_mean_sequence(400, 'nan'::double, 2, 0.05, 0.002)",
        "seqab_mean_sequence(400, 3, 'inf'::double, 0.05, 0.002)",
        "seqab_asympcs(400, 1, 0, 400, 2, 0, 0.05, 0.002, true).p_value",
        "seqab_asympcs(400, 0, 1, 400, 2, 1, 0.05, 0.002, true).lift",
        "seqab_asympcs_ipw(1, 1, 1, 1, 2, 1, 0.05, 0.002).p_value",
        "seqab_asympcs_planned(9, 1, 2, 9, 1, 1, 0.05, 1, true, 'nan'::double)",
        "seqab_effect_variance([1, 'nan'::double], [1, 1], [1, 1])",
        "seqab_bandit([9, 'nan'::double], [1, 1], [1, 1], [1, 1], [1, 1], false, true, 0, 0)",
        "seqab_msprt(0, 1, 1, 400, 2, 1, 0.05, 0.002).p_value",
    ],
)
def test_undefined_is_null(value, expression):
    assert value(expression) is None


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("seqab_mean_sequence(400, 3, 2, 5, 0.002)", "alpha must be between 0 and 1.*but is 5"),
        ("seqab_mean_sequence(-1, 3, 2, 0.05, 0.002)", "units must be 0 or more"),
        ("seqab_mean_sequence(400, 3, 2, 0.05, 0)", "rho_squared must be a finite number above 0"),
        ("seqab_msprt(9, 1, -2, 9, 1, 1, 0.05, 1)", "control_variance must be 0 or more.*is -2"),
        ("seqab_msprt(9, 1, 2, 9, 1, 1, 0.05, -1)", "seqab_msprt: tau_squared must be"),
        ("seqab_recommended_days(1, 1, 0.1, false, 0.5, 0.05, 0.8, 0)", "units_per_day must be"),
        ("seqab_asympcs_planned(9, 1, 2, 9, 1, 1, 0.05, 1, true, -1)", "plan_share must be.*is -1"),
        ("seqab_effect_variance([1, 2], [1, -1], [1, 1])", "estimate_variances must be.*is -1"),
        ("seqab_effect_variance([1, 2], [1, 1], [1, 'nan'::double])", "weights must be.*is nan"),
        ("seqab_effect_variance([1, 2], [1, 1], [1, 'inf'::double])", "weights must be.*is inf"),
        ("seqab_effect_variance([1, 2], [1, 1], [0, 0])", "weights are all 0"),
        ("seqab_bandit([9], [1], [-1], [1], [1], false, true, 0, 0)", "variances must be.*is -1"),
        ("seqab_rho_squared(0, 0.05)", "planned_units must be"),
        ("seqab_q_values([1.5], 'bh')", "p_values must be from 0 to 1, but is 1.5"),
        ("seqab_q_values([0.5], 'sidak')", "Unknown correction 'sidak'. Use one of none"),
    ],
)
def test_invalid_arguments_are_named(value, expression, message):
    with pytest.raises(duckdb.Error, match=message):
        value(expression)


def test_registering_again_is_harmless_and_leaves_nothing_in_the_file(tmp_path):
    # In a process of its own, because a function that outlives its connection can crash one.
    script = """
import gc, sys, duckdb, seqab_udfs
first, second = duckdb.connect(sys.argv[1]), duckdb.connect(sys.argv[1])
for connection in (first, first, second):
    seqab_udfs.register(connection)
first.close()
del first
gc.collect()
assert second.sql("select seqab_rho_squared(5000, 0.05), seqab_version()").fetchall()[0][0] > 0
assert not {"dbt", "scipy.stats"} & set(sys.modules)
second.close()
"""
    path = str(tmp_path / "user.duckdb")
    subprocess.run([sys.executable, "-c", script, path], check=True)
    with duckdb.connect(path) as plain:
        assert not plain.sql("from duckdb_functions() where function_name ^@ 'seqab'").fetchall()


@pytest.mark.parametrize(("query", "output"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_documented_example(connection, query, output):
    result = connection.sql(query)
    lines = [result.columns, *result.fetchall()]
    expected = [re.split(r" {2,}", line) for line in output.splitlines()]
    assert [[str(cell).replace("None", "NULL") for cell in line] for line in lines] == expected


def test_every_function_has_an_example(connection):
    assert len(EXAMPLES) == DOCS.count("```sql")
    names = connection.sql("select function_name from duckdb_functions()").fetchall()
    for (name,) in names:
        assert not name.startswith("seqab_") or any(f"{name}(" in query for query, _ in EXAMPLES)
