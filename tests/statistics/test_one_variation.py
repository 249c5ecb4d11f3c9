"""The closed forms against numerical integration of the likelihood ratio."""

from math import log, sqrt

import duckdb
import pytest
from scipy import integrate, stats

import seqab_udfs


def check(call, ratio):
    with duckdb.connect() as connection:
        seqab_udfs.register(connection)
        found = connection.sql(f"select {call}").fetchall()[0][0]
    assert found == pytest.approx({"statistic": log(ratio), "p_value": min(1, 1 / ratio)})


@pytest.mark.parametrize("mean", [3.0, 3.4, 2.5])
def test_normal(mean):
    likelihood = stats.norm(mean, sqrt(4 / 200)).pdf
    mixed, _ = integrate.quad(lambda x: likelihood(x) * stats.norm.pdf(x, 3, 0.5), 0, 6)
    check(f"seqab_msprt_normal(200, {mean}, 4, 3, 0.25)", mixed / likelihood(3))


@pytest.mark.parametrize("successes", [0, 20, 41])
def test_bernoulli(successes):
    def likelihood(rate):
        return stats.binom.pmf(successes, 200, rate)

    mixed, _ = integrate.quad(lambda x: likelihood(x) * stats.beta.pdf(x, 2, 9), 0, 1)
    call = f"seqab_msprt_bernoulli({successes}, {200 - successes}, 0.1, 2, 9)"
    check(call, mixed / likelihood(0.1))
