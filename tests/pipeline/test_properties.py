"""Changes to the inputs whose effect on the results is known, with all variants in one dbt run."""

from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.support.compare import assert_same_rows
from tests.support.project import Project

pytestmark = pytest.mark.slow

START = datetime(2026, 3, 1)
EFFECT = ("effect", "effect_lower", "effect_upper")
LIFT = ("lift", "lift_lower", "lift_upper")
EVIDENCE = ("statistic", "p_value", "p_value_min")
VARIANTS = ("base", "shuffled", "repeated", "scaled", "shifted", "swapped")
SUM = {"event_name": "order", "aggregation": "sum"}
RATIO = SUM | {"denominator_event_name": "order"}
METRICS = {
    "sum": SUM,
    "windowed": SUM | {"window_hours": 12},
    "cuped": SUM | {"cuped_days": 2},
    "ratio": RATIO,
    "cuped_ratio": RATIO | {"cuped_days": 2},
}


class Example(NamedTuple):
    arms: dict  # each unit's hour of exposure, and its orders as (hours after that, amount)
    scale: float
    shift: int
    seed: int


ORDERS = st.lists(st.tuples(st.integers(-30, 30), st.integers(-20, 100)), max_size=5)
UNITS = st.lists(st.tuples(st.integers(0, 60), ORDERS), min_size=8, max_size=20)
EXAMPLES = st.builds(
    Example,
    st.fixed_dictionaries({"a": UNITS, "b": UNITS}),
    st.sampled_from([1e-6, 0.01, 3.0, 1e9]),
    st.integers(-1000, 1000).filter(bool),
    st.integers(0, 1000),
)


@pytest.fixture(scope="module")
def examples():
    drawn = []

    @settings(
        max_examples=25,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(EXAMPLES)
    def collect(example):
        drawn.append(example)

    collect()
    return drawn


def rows_of(experiment, example, variant):
    random, exposures, events = Random(example.seed), [], []
    scale = example.scale if variant == "scaled" else 1.0
    for arm, units in example.arms.items():
        for number, (hour, orders) in enumerate(units):
            unit = {"unit_id": f"{experiment}-{arm}{number}"}
            exposed_at = START + timedelta(hours=hour)
            # A repeat is an exact copy, or a later visit.
            repeats = [0, random.randint(0, 20)] if variant == "repeated" else []
            exposures += [
                unit
                | {"experiment_id": experiment, "arm": arm}
                | {"exposed_at": exposed_at + timedelta(hours=later)}
                for later in [*repeats[::-1], 0]
            ]
            extra = [(0, example.shift)] if variant == "shifted" else []
            events += [
                unit
                | {"event_name": "order", "event_value": amount * scale}
                | {"event_at": exposed_at + timedelta(hours=later)}
                for later, amount in orders + extra
            ]
    if variant == "shuffled":
        random.shuffle(exposures)
        random.shuffle(events)
    return exposures, events


@pytest.fixture(scope="module")
def history(tmp_path_factory, examples):
    """The rows of seqab_history by variant, each with the number of its example."""
    inputs = {"experiments": [], "exposures": [], "events": []}
    for number, example in enumerate(examples):
        for variant in VARIANTS:
            name, control_arm = f"{variant}-{number}", "b" if variant == "swapped" else "a"
            exposures, events = rows_of(name, example, variant)
            inputs["exposures"] += exposures
            inputs["events"] += events
            inputs["experiments"].append(
                {"experiment_id": name, "control_arm": control_arm}
                | {"min_units": 4, "rho_squared": 1.0, "alpha": 0.3}
            )
    metrics = [{"metric_id": name} | metric for name, metric in METRICS.items()]
    project = Project(tmp_path_factory.mktemp("properties")).load(metrics=metrics, **inputs)
    project.run("seqab_history")
    rows = {variant: [] for variant in VARIANTS}
    for row in project.rows("seqab_history"):
        variant, number = row.pop("experiment_id").split("-")
        rows[variant].append(row | {"example": int(number)})
    return rows


def assert_equal_in(columns, actual, expected):
    key = ("example", "metric_id", "look_at")
    assert_same_rows(actual, [{c: row[c] for c in (*key, *columns)} for row in expected], key)


def times(factor, value):
    return None if value is None else factor * value


@pytest.mark.parametrize("variant", ["shuffled", "repeated"])
def test_order_and_repeats_of_exposures_change_nothing(history, variant):
    assert_equal_in(history["base"][0], history[variant], history["base"])


def test_scaling_scales_the_effect_and_leaves_the_rest(history, examples):
    unscaled = [
        row | {name: times(1 / examples[row["example"]].scale, row[name]) for name in EFFECT}
        for row in history["scaled"]
    ]
    assert_equal_in((*EFFECT, *LIFT, *EVIDENCE, "verdict"), unscaled, history["base"])


def test_adding_a_constant_leaves_the_effect_interval(history):
    # The constant comes as one more order, which would change a ratio's denominator.
    shifted, base = (
        [row for row in history[variant] if "ratio" not in row["metric_id"]]
        for variant in ("shifted", "base")
    )
    assert_equal_in((*EFFECT, *EVIDENCE), shifted, base)


def test_swapping_arms_mirrors_the_result(history):
    mirror = {"effect": "effect", "effect_lower": "effect_upper", "effect_upper": "effect_lower"}
    mirrored = [
        row | {name: times(-1, row[other]) for name, other in mirror.items()}
        for row in history["swapped"]
    ]
    assert_equal_in((*EFFECT, *EVIDENCE), mirrored, history["base"])


@pytest.mark.parametrize("metric", METRICS)
def test_p_value_agrees_with_the_interval(history, metric):
    rows = [r for r in history["base"] if r["metric_id"] == metric and r["p_value"] is not None]
    significant = [row["p_value"] <= 0.3 for row in rows]
    assert significant == [row["effect_lower"] > 0 or row["effect_upper"] < 0 for row in rows]
    assert rows, "no example got past too_early"
