"""Filters and funnels pick the same rows on every engine, and say so where those may surprise."""

import random
from datetime import timedelta

import duckdb
import numpy as np
import pytest

from seqab.runner.build import Build
from tests.support import shared
from tests.support.cases import LATER, Cases
from tests.support.project import to_arrow
from tests.support.random_filters import random_filter, random_rows

pytestmark = pytest.mark.portable

SIZES = ["5", "20", "99", "150", " 1e3 ", "-0.5", "lots", "NaN", "1_000", "inf", "", None]
TAGS = ["qa_1", "qab", "Zed", "apple", "é", "2.9.0", "2.10.0", "2026-03-04", "q", None, None, None]
# A filter, the rows that pass it, and its warning with words of the message.
FILTERS = {
    "size > 100": (2, "non_numeric_cells", "leaves out 4 rows whose cell is not one, such as"),
    "not size > 100": (4, "non_numeric_cells", "leaves out 4 rows"),
    "size in (5, 1000)": (2, "non_numeric_cells", "leaves out 4 rows"),
    "tag is not null and tag like 'qa%' and size between 6 and 20": (1, None, ""),
    "size > '100'": (8, "text_order", "against '100'"),
    "tag >= '2.10.0'": (9, "text_order", "against '2.10.0'"),
    "tag >= '2026-03-01'": (7, None, ""),
    "size = '20'": (1, None, ""),
    "tag < 'q'": (5, None, ""),
    "tag between 'Z' and 'a'": (1, None, ""),
    "tag not like 'qa\\_%'": (9, "like_backslash", "add escape '\\' after"),
    "tag not like 'qa\\_%' escape '\\'": (8, None, ""),
    "cost = 0.1": (4, None, ""),
    "cost in (1e-1, 19.99)": (8, None, ""),
    "cost >= 19.99": (4, None, ""),
    "cost > 0.1": (8, None, ""),
    "cost < 1e99": (12, None, ""),
}
CART = {"event_name": "row", "filter": "tag like 'qa%'"}
# A step of a funnel: its columns, those of the step before it, and its warning.
FUNNELS = {
    "again": (CART, CART, "funnel_steps_overlap"),
    "narrower": (CART, {"event_name": "row"}, "funnel_steps_overlap"),
    "crossing": (CART, CART | {"filter": "cost = 0.1"}, "funnel_steps_overlap"),
    "summed": (CART | {"aggregation": "sum", "value_column": "cost"}, CART, "funnel_steps_overlap"),
    "apart": (CART, CART | {"filter": "tag = 'Zed'"}, None),
    "twice": (CART | {"aggregation": "count", "at_least": 2.0}, CART, None),
    "next_day": (CART | {"delay_hours": 24.0}, CART | {"window_hours": 24.0}, None),
    "third": (
        CART,
        {"event_name": "view", "aggregation": "count", "at_least": 3.0},
        "unused_option",
    ),
    "first": (CART, {"event_name": "view", "aggregation": "count", "at_least": 1.0}, None),
}
ROWS = random_rows(random.Random(0), 64)


def duckdb_answers():
    """Random filters that DuckDB can read too, each with the ids that it picks."""
    connection, rng, found = duckdb.connect(), random.Random(2), {}
    connection.register("rows", to_arrow(ROWS))
    connection.execute("set TimeZone = 'UTC'")
    macros = Build(connection, {}).macros
    columns = macros.columns_of("rows")
    while len(found) < 30:
        text = random_filter(rng)
        parsed = macros.parse_filter(text, columns)
        if (
            "sql" in parsed
            and len(parsed["terms"]) > 1
            and not any(term.get("parsed_column") for term in parsed["terms"])
        ):
            picked = connection.sql(f"select id from rows where {text}").fetchall()
            found[text] = [number for (number,) in picked]
    return found


RANDOM = duckdb_answers()


def make_inputs():
    cases = Cases()
    count = {"event_name": "row", "aggregation": "count"}
    metrics = {f"filter_{n}": count | {"filter": text} for n, text in enumerate(FILTERS)}
    metrics |= {
        f"random_{n}": {"event_name": "random", "aggregation": "sum", "filter": text}
        for n, text in enumerate(RANDOM)
    }
    metrics |= {
        f"reaches_{n}": count | {"aggregation": "max", "value_column": "cost", "at_least": least}
        for n, least in enumerate([19.99, 19.991])
    }
    metrics["ratio"] = count | {"denominator_event_name": "row", "denominator_filter": "size > 1"}
    for name, (columns, earlier, _) in FUNNELS.items():
        metrics |= {name: columns | {"after_metric": f"before_{name}"}}
        cases.inputs["metrics"].append({"metric_id": f"before_{name}"} | earlier)
    cases.experiment("picked", metrics)
    units = cases.units("picked", "a", 1)
    cases.events(units, "view", LATER - timedelta(hours=1))
    for number, (size, tag) in enumerate(zip(SIZES, TAGS, strict=True)):
        cost = np.float32([0.1, 19.99, 7][number % 3])
        cases.events(units, "row", size=size, tag=tag, cost=cost)
    for row in ROWS:
        cases.events(units, "random", value=row["id"] ** 3 + 1.0, **row)
    return cases.inputs


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared.built(__file__, tmp_path_factory)


def value(project, metric):
    rows = project.rows("seqab_moments", metric_id=metric)
    return max(rows, key=lambda row: row["look_at"])["mean"]


def warnings(project, metric):
    rows = project.rows("seqab_diagnostics", metric_id=metric)
    return {row["code"]: row["message"] for row in rows if row["code"] != "few_nonzero_units"}


@pytest.mark.parametrize(("number", "text"), list(enumerate(FILTERS)))
def test_a_filter_picks_its_rows_and_warns_only_where_it_may_surprise(project, number, text):
    rows, code, words = FILTERS[text]
    assert value(project, f"filter_{number}") == rows
    found = warnings(project, f"filter_{number}")
    assert list(found) == ([code] if code else [])
    assert words in found.get(code, "")


def test_a_denominators_filter_is_checked_too(project):
    assert "The denominator_filter of" in warnings(project, "ratio")["non_numeric_cells"]


@pytest.mark.parametrize(("number", "text"), list(enumerate(RANDOM)), ids=range(len(RANDOM)))
def test_a_random_filter_picks_the_rows_that_duckdb_picks(project, number, text):
    assert value(project, f"random_{number}") == sum(n**3 + 1 for n in RANDOM[text])


def test_a_32_bit_price_reaches_its_own_threshold(project):
    assert float(np.float32(19.99)) < 19.99
    assert [value(project, f"reaches_{n}") for n in (0, 1)] == [1, 0]


@pytest.mark.parametrize("name", FUNNELS)
def test_a_funnel_that_is_not_what_it_seems_gets_a_warning(project, name):
    code, found = FUNNELS[name][2], warnings(project, name)
    assert list(found) == ([code] if code else [])
    assert all("at_least" in message for message in found.values())
