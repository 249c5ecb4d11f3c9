"""The sample ratio test, through its SQL function, against the formula at 50 digits."""

from decimal import Decimal, localcontext
from math import inf, nan, pi

import duckdb
import pytest

import seqab_udfs


@pytest.fixture(scope="module")
def connection():
    connection = duckdb.connect()
    seqab_udfs.register(connection)
    return connection


def p_value(connection, counts, weights):
    query = "select seqab_srm_p_value(?::double[], ?::double[])"
    return connection.execute(query, [counts, weights]).fetchone()[0]


def log_gamma(x):
    """By the recurrence up to 1,000, where two terms of the series are good to 1e-18."""
    product = Decimal(1)
    while x < 1000:
        product, x = product * x, x + 1
    stirling = (x - Decimal("0.5")) * x.ln() - x + Decimal(2 * pi).ln() / 2
    return stirling + 1 / (12 * x) - 1 / (360 * x**3) - product.ln()


def literal_p_value(counts, weights):
    def log_beta(values):
        return sum(map(log_gamma, values)) - log_gamma(sum(values))

    with localcontext(prec=50):
        shares = [Decimal(weight) / sum(map(Decimal, weights)) for weight in weights]
        arms = list(zip(shares, counts, strict=True))
        log_e = log_beta([100 * share + count for share, count in arms])
        log_e -= log_beta([100 * share for share in shares])
        log_e -= sum(count * share.ln() for share, count in arms)
        return float(min(1, (-log_e).exp()))


MISMATCHES = [
    ([30, 0], [1, 1]),
    ([900, 0, 800], [9, 1, 9]),
    ([10, 5], [9999, 1]),
    ([5200, 4800], [1e308, 1e308]),
    ([5200, 4800], [1e-300, 1e-300]),
    ([98_000, 102_000], [50, 50]),
    ([500_100_000, 499_900_000], [1, 1]),
    ([500_500_000, 499_500_000], [1, 1]),
    ([900_070_000, 99_930_000], [0.9, 0.1]),
    ([333_450_000, 333_300_000, 333_250_001], [1 / 3, 1 / 3, 1 / 3]),
]


def test_reference_value(connection):
    assert p_value(connection, [5200, 4800], [1, 1]) == pytest.approx(0.003647864279, abs=5e-13)


@pytest.mark.parametrize(("counts", "weights"), MISMATCHES)
def test_equals_the_literal_formula(connection, counts, weights):
    expected = literal_p_value(counts, weights)
    assert 0 < expected < 1
    assert p_value(connection, counts, weights) == pytest.approx(expected, rel=1e-10, abs=0)


def test_looks_of_different_sizes_share_a_query(connection):
    looks = [MISMATCHES[1], (None, [1, 1]), MISMATCHES[0], ([1, 2], None), MISMATCHES[-1]]
    query = """
        select seqab_srm_p_value(counts, weights)
        from (select unnest(?::double[][]) as counts, unnest(?::double[][]) as weights)
    """
    rows = connection.execute(query, list(map(list, zip(*looks, strict=True)))).fetchall()
    assert [p for (p,) in rows] == [
        None if None in look else pytest.approx(literal_p_value(*look), rel=1e-10, abs=0)
        for look in looks
    ]


@pytest.mark.parametrize(
    ("counts", "weights", "expected"),
    [
        ([0, 0], [1, 3], 1),
        ([12_345], [0.3], 1),
        ([5000, 5000], [1, 1], 1),
        ([5000, 5000, 0], [1, 1, 0], 1),
        ([5000, 5000, 1], [1, 1, 0], 0),
        ([1e9, 0], [1, 1], 0),
        (None, [1, 1], None),
        ([1, 1], None, None),
        ([1, None], [1, 1], None),
        ([1, 1], [1, nan], None),
        ([1, inf], [1, 1], None),
        ([], [], None),
    ],
)
def test_edges(connection, counts, weights, expected):
    assert p_value(connection, counts, weights) == expected


@pytest.mark.parametrize(
    ("counts", "weights", "message"),
    [
        ([1, 2, 3], [1, 1], "counts has length 3, but weights has length 2"),
        ([1, -2], [1, 1], "counts must be 0 or more, but is -2"),
        ([1, 2], [1, -1], "weights must be 0 or more, but is -1"),
        ([1, 2], [0, 0], "weights are all 0"),
    ],
)
def test_bad_arguments_are_named(connection, counts, weights, message):
    with pytest.raises(duckdb.Error, match=message):
        p_value(connection, counts, weights)
