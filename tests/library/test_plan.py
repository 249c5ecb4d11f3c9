"""`seqab.plan` against the textbook's size and the figures in docs/udfs.md, and `seqab.example`."""

import math

import polars as pl
import pytest
from scipy.stats import norm

import seqab
from seqab import Plan

RATE = {"mean": 0.1, "lift": 0.1}


def test_a_rate_needs_no_variance():
    found = seqab.plan(**RATE, units_per_day=1000)
    z = norm.ppf(0.975) + norm.ppf(0.8)
    textbook = math.ceil(2 * z**2 * (0.1 * 0.9 + 0.11 * 0.89) / 0.01**2)
    assert found == Plan(42, pytest.approx(35.107), 35107, textbook, 51480, 151599)
    assert repr(seqab.plan(**RATE)).startswith(f"Plan(fixed_horizon_units={textbook}, ")


def test_a_mean_on_an_uneven_split():
    found = seqab.plan(mean=-20, variance=900, lift=-0.05, share=0.2, alpha=0.01, power=0.9)
    z = norm.ppf(0.995) + norm.ppf(0.9)
    assert found.fixed_horizon_units == math.ceil(z**2 * 900 * (1 / 0.2 + 1 / 0.8))


def test_looks_plans_and_more_arms():
    assert seqab.plan(**RATE, units_per_look=5000).sequential_units == 57655
    daily = RATE | {"units_per_day": 1000, "units_per_look": 1000}
    assert seqab.plan(**daily, planned_days=42).sequential_units == 38009
    thirds = {"share": 1 / 3, "control_share": 1 / 3, "units_per_look": 7000}
    assert seqab.plan(**daily | thirds).recommended_days == 56


def test_the_lifts_that_given_units_can_find():
    found = seqab.plan(mean=0.1, units=20_000)
    assert (found.increase, found.decrease) == pytest.approx((0.157, -0.147), abs=5e-4)


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"mean": 0.1}, "Give either `lift=`"),
        (RATE | {"units": 100}, "Give either `lift=`"),
        ({"lift": 0.1}, "missing a required"),
        (RATE | {"daily_units": 5}, "no keyword `daily_units=`"),
        (RATE | {"mean": 25}, "give the `variance=`"),
        (RATE | {"variance": 0}, "above 0"),
        (RATE | {"lift": 0}, "other than 0"),
        (RATE | {"lift": "5%"}, "`lift=` is '5%'"),
        (RATE | {"lift": 10}, "keeps a rate between 0 and 1"),
        (RATE | {"power": 80}, "from 0.5 to 0.99"),
        (RATE | {"share": 0.6, "control_share": 0.6}, "sum to over 1"),
        (RATE | {"method": "girshick"}, "one of asympcs"),
        (RATE | {"planned_days": 14}, "needs `units_per_day=`"),
    ],
)
def test_a_wrong_plan_names_its_cause(keywords, phrase):
    with pytest.raises(seqab.SeqabError) as refusal:
        seqab.plan(**keywords)
    assert phrase in str(refusal.value)


def test_the_example_is_seeded_and_has_the_rates_that_it_states():
    assert seqab.example() == seqab.example() != seqab.example(seed=1)
    rates = seqab.example(400_000, kind="polars").group_by("variant").agg(pl.mean("converted"))
    expected = {"control": 0.10, "new_page": 0.125}
    assert dict(rates.rows()) == pytest.approx(expected, abs=0.003)
    for wrong in ({"units": 0}, {"kind": "excel"}, {"seed": "a"}):
        with pytest.raises(seqab.SeqabError, match=next(iter(wrong))):
            seqab.example(**wrong)
