"""The demo shop, whose true effects are known, built in a copy of the repository."""

import sys
from pathlib import Path

import duckdb
import pytest

from tests.support.project import PUBLIC_TABLES, run


@pytest.fixture(scope="module")
def demo(checkout):
    folder = checkout / "demo"
    for command in ("deps", "build"):
        run([Path(sys.executable).with_name("dbt"), command], folder)
    return folder


@pytest.fixture
def client(demo):
    with duckdb.connect(demo / "demo.duckdb", read_only=True) as connection:
        yield connection


@pytest.mark.parametrize(
    ("experiment", "arm", "metric", "verdict"),
    [
        ("one_page_checkout", "one_page", "conversion", "better"),
        ("one_page_checkout", "one_page", "revenue", "better"),
        ("one_page_checkout", "one_page", "visits", "safe"),
        ("signup_popup", "popup", "conversion", "worse"),
        ("signup_popup", "popup", "visits", "worse"),
        ("free_shipping", "always", "conversion", "better"),
        ("free_shipping", "over_50", "conversion", "inconclusive"),
    ],
)
def test_verdicts_follow_the_true_effects(client, experiment, arm, metric, verdict):
    query = """
        select verdict from seqab_results
        where experiment_id = ? and arm = ? and metric_id = ? and segment = 'all'
    """
    assert client.execute(query, [experiment, arm, metric]).fetchall() == [(verdict,)]


def test_decisions_follow_the_true_effects(client):
    assert dict(client.sql("select arm, decision from seqab_decisions").fetchall()) == {
        "one_page": "ship",
        "popup": "roll_back",
        "also_a": "continue",
        "over_50": "continue",
        "always": "ship",
        "video": "invalid",
    }


def test_the_aa_test_is_never_significant(client):
    query = """
        select distinct is_significant from seqab_history
        where experiment_id = 'aa_test' and segment = 'all'
    """
    assert client.sql(query).fetchall() == [(False,)]


@pytest.mark.parametrize("table", PUBLIC_TABLES)
def test_a_client_with_no_plugin_reads(client, table):
    with pytest.raises(duckdb.CatalogException):
        client.sql("select seqab_version()")
    kind = "select table_type from information_schema.tables where table_name = ?"
    assert client.execute(kind, [table]).fetchall() == [("BASE TABLE",)]
    assert {"experiment_id", "metric_id"} & set(client.table(table).to_arrow_table().column_names)


def test_the_printed_table_names_the_winner_and_the_harm(demo):
    lines = run([sys.executable, "show_results.py"], demo).stdout.splitlines()
    rows = [set(line.split()) for line in lines]
    assert any(row >= {"one_page_checkout", "conversion", "better"} for row in rows)
    assert any(row >= {"signup_popup", "conversion", "worse"} for row in rows)
