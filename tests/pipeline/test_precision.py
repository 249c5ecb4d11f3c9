"""Values on which running sums of squares go wrong. `statistics` computes in exact fractions."""

import random
import statistics
from collections import defaultdict
from datetime import timedelta

import pytest

from tests.support import shared
from tests.support.random_shop import AS_OF, event

pytestmark = [pytest.mark.portable, pytest.mark.slow]

UNITS, DAYS = 3000, 6
START = AS_OF.replace(hour=0, minute=0) - timedelta(days=DAYS - 1)


def day(number):
    return START + timedelta(days=number, hours=12)


def make_events():
    rng = random.Random(0)
    for unit in range(UNITS):
        first = unit % 3
        yield event(unit, "near_1e9", day(first), rng.gauss(1e9, 1))
        yield event(unit, "near_minus_1e9", day(first + unit % 2), rng.gauss(-1e9, 1))
        yield event(unit, "constant", day(first), 0.1 if unit % 2 else 0.3)
        yield event(unit, "refunded_whale", day(first), round(rng.uniform(5, 15), 2))
        yield event(unit, "late_outlier", day(first), rng.uniform(0, 0.01))
        price = round(rng.uniform(1, 9000), 2)
        yield event(unit, "all_refunded", day(first), price)
        yield event(unit, "all_refunded", day(first + 2), -price)
        yield event(unit, "with_history", day(-2), before := rng.gauss(1e9, 1))
        yield event(unit, "with_history", day(first + 1), before + rng.gauss(0, 1))
    yield event(0, "refunded_whale", day(1), 1e9)
    yield event(0, "refunded_whale", day(3), -1e9)
    yield event(0, "late_outlier", day(DAYS - 1), 1e15)


EVENTS = list(make_events())
NAMES = sorted({row["event_name"] for row in EVENTS})


def make_inputs():
    return {
        "experiments": [{"experiment_id": "e", "control_arm": "0"}],
        "metrics": [
            {"metric_id": n, "aggregation": "sum", "cuped_days": 7 if "history" in n else None}
            for n in NAMES
        ],
        "exposures": [
            {"experiment_id": "e", "unit_id": unit, "arm": str(unit % 2), "country": "fr"}
            | {"exposed_at": day(unit % 3)}
            for unit in range(UNITS)
        ],
        "events": EVENTS,
    }


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared.built(__file__, tmp_path_factory)


def values(row, start, end):
    totals = defaultdict(float)
    for item in EVENTS:
        if item["event_name"] == row["metric_id"] and start <= item["event_at"] < end:
            totals[item["unit_id"]] += item["event_value"]
    units = range(int(row["arm"]), UNITS, 2)
    return [totals[unit] for unit in units if day(unit % 3) < row["look_at"]]


@pytest.mark.parametrize("metric", NAMES)
def test_variance_is_right_to_six_digits_at_every_look(project, metric):
    rows = project.rows("seqab_moments", metric_id=metric, segment="all")
    assert len(rows) == 2 * DAYS
    for row in rows:
        after = values(row, START, row["look_at"])
        assert row["mean"] == pytest.approx(statistics.mean(after), rel=1e-9, abs=0)
        assert row["variance"] == pytest.approx(statistics.variance(after), rel=1e-6, abs=0)


def test_covariance_of_values_near_1e9(project):
    last_look = START + timedelta(days=DAYS)
    for arm in "01":
        key = {"metric_id": "with_history", "segment": "all", "arm": arm, "look_at": last_look}
        row = project.row("seqab_moments", **key)
        after, before = values(row, START, row["look_at"]), values(row, day(-7), START)
        assert row["covariance"] == pytest.approx(statistics.covariance(after, before), rel=1e-6)


@pytest.mark.parametrize("metric", ["constant", "all_refunded"])
def test_rounding_is_not_evidence(project, metric):
    assert project.row("seqab_results", metric_id=metric, segment="all")["verdict"] == "too_early"
