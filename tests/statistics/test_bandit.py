"""Quadrature against draws from the posteriors."""

import duckdb
import numpy as np
import pytest

import seqab_udfs
from seqab_udfs.bandit import allocate, floored_weights

DRAWS = 200_000


@pytest.mark.parametrize("higher_is_better", [True, False])
@pytest.mark.parametrize("is_binary", [True, False])
@pytest.mark.parametrize(
    ("units", "means"),
    [
        ([1000, 1000], [0.10, 0.11]),
        ([1e8, 200, 5000, 3000], [0.10, 0.09, 0.103, 0.098]),
        ([2000] * 15, np.linspace(0.08, 0.12, 15)),
    ],
)
def test_against_draws(units, means, is_binary, higher_is_better):
    units, means = np.array(units, float), np.array(means)
    variances = means * (1 - means)
    random, size = np.random.default_rng(0), (DRAWS, len(units))
    if is_binary:
        draws = random.beta(2 + units * means, 3 + units * (1 - means), size)
    else:
        draws = random.normal(means, np.sqrt(variances / units), size)
    rewards = draws if higher_is_better else -draws
    chances = np.bincount(rewards.argmax(axis=1), minlength=len(units)) / DRAWS
    losses = rewards.max(axis=1, keepdims=True) - rewards
    champion = chances.argmax()

    found = allocate(units, means, variances, 2, 3, is_binary, higher_is_better)
    assert found.probability_best == pytest.approx(chances, abs=0.004)
    assert found.expected_loss == pytest.approx(losses.mean(axis=0), rel=0.03)
    remaining = np.quantile(losses[:, champion] / draws[:, champion], 0.95)
    assert found.value_remaining == pytest.approx(remaining, rel=0.03)
    best = means.max() if higher_is_better else means.min()
    assert found.estimated_regret == pytest.approx(units * abs(best - means))


def test_a_floor_can_push_another_arm_to_it():
    weights = floored_weights(np.array([0.79, 0.21, 0.0]), 0.2)
    assert weights == pytest.approx([0.6, 0.2, 0.2])
    assert floored_weights(np.array([1.0, 0, 0]), 0.5) == pytest.approx(1 / 3)


@pytest.mark.parametrize("is_binary", [True, False])
@pytest.mark.parametrize(("units", "mean"), [(0, np.nan), (50, 0)])
def test_a_new_arm_gets_an_even_share(is_binary, units, mean):
    means = np.array([0.9, 0.95, mean])
    found = allocate(np.array([1e4, 1e4, units]), means, means * (1 - means), is_binary=is_binary)
    assert found.next_weight[2] == pytest.approx(1 / 3)
    assert found.next_weight.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("bandit([9, 9], [0.1], [1, 1], [1, 1], [1, 1], true, true, 0, 2)", "same length"),
        ("bandit([9], [4], [1], [1], [1], true, true, 0, 2)", "from 0 to 1, but one is 4"),
        ("bandit([9], [0], [1], [0], [1], true, true, 0, 2)", "prior_successes must be"),
        ("plan('t', 0.1, 0.09, 0.1, true, 0.5, 0.05, 0.8, 0.002)", "unknown method 't'"),
        ("plan('msprt', 0.1, 0.09, 0.1, true, 0.5, 0.05, 80, 0.002)", "power must be"),
    ],
)
def test_invalid_arguments_are_named(call, message):
    with duckdb.connect() as connection:
        seqab_udfs.register(connection)
        with pytest.raises(duckdb.Error, match=message):
            connection.sql(f"select seqab_{call}").fetchall()
