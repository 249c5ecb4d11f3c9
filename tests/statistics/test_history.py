from collections import defaultdict
from datetime import datetime, timedelta
from itertools import product

import numpy as np
import pyarrow as pa
import pytest

from seqab_udfs.comparison import Inference
from seqab_udfs.corrections import CORRECTIONS
from seqab_udfs.history import KEY, STATISTICS, infer
from seqab_udfs.methods import METHODS
from tests.statistics import literal

COVARIATE = ("covariate_mean", "covariate_variance", "covariance")
BUILT = ("asympcs", "asympcs_ipw", "msprt")


def row(day=0, **changes):
    return {
        **dict(zip(KEY, ("e", "m", "all", "all", "b"), strict=True)),
        **dict.fromkeys([*COVARIATE, *(f"control_{name}" for name in COVARIATE)]),
        **dict.fromkeys(["tau_squared", "planned_pair_units", "spending"]),
        "look_at": datetime(2026, 3, 1) + timedelta(days=day),
        "is_partial": False,
        "is_last_look": False,
        "is_ready": True,
        "control_units": 10000,
        "control_mean": 0.1,
        "control_variance": 0.09,
        "units": 10000,
        "mean": 0.115,
        "variance": 0.1018,
        "method": "asympcs",
        "correction": "bh",
        "role": "primary",
        "allocation": "fixed",
        "alpha": 0.05,
        "rho_squared": 10**-2.8,
        "girshick_delta": 0.1,
        "loss_threshold": 1e-4,
        "variance_guard": True,
    } | changes


def run(*rows):
    return infer(pa.Table.from_pylist(list(rows))).to_pylist()


def random_arm(rng, prefix, units, mean, has_covariate):
    variance, covariate_variance = rng.uniform(0.5, 2, 2)
    arm = {"units": units, "mean": mean + rng.normal(0, 0.06), "variance": variance}
    if has_covariate:
        covariance = rng.uniform(-0.2, 0.9) * np.sqrt(variance * covariate_variance)
        values = (rng.normal(1, 0.03), covariate_variance, covariance)
        arm |= dict(zip(COVARIATE, values, strict=True))
    return {prefix + name: value for name, value in arm.items()}


@pytest.fixture(scope="module")
def rows():
    rng, rows = np.random.default_rng(0), []
    segments = [("all", "all"), ("country", "all"), ("device", "phone")]
    for correction, metric, segment, arm in product(CORRECTIONS, range(7), segments, "bc"):
        base, effect = rng.choice([-2, 0.05, 1]), rng.choice([-0.3, 0, 0.3])
        shared = dict(zip(KEY, (correction, str(metric), *segment, arm), strict=True)) | {
            "correction": correction,
            "alpha": 0.1 if correction == "by" else 0.05,
            "method": BUILT[metric % 3],
            "role": "primary" if metric < 4 else "guardrail" if metric < 6 else "secondary",
            "rho_squared": 0.001 * (metric + 1),
            "tau_squared": 0.02 if arm == "b" else None,
            "variance_guard": bool(rng.random() < 0.7),
        }
        has_covariate, traffic = rng.random() < 0.5, int(rng.choice([100, 500, 900]))
        for day in range(rng.integers(0, 3), rng.integers(3, 13)):
            arms = random_arm(rng, "control_", 500 * (day + 1), base, has_covariate)
            arms |= random_arm(rng, "", traffic * (day + 1), base + effect, has_covariate)
            rows.append(row(day, **shared, **arms, is_ready=bool(rng.random() < 0.9)))
    rng.shuffle(rows)
    return rows


def identity(row):
    return tuple(row[name] for name in (*KEY, "look_at"))


def recompute(rows):
    by_key, families, expected = defaultdict(list), defaultdict(list), {}
    for r in sorted(rows, key=identity):
        effect = literal.moments(r, False)["d"]
        estimates = {"effect": effect, "lift": effect / abs(r["control_mean"]), "direction": 0}
        expected[identity(r)] = dict.fromkeys(STATISTICS) | estimates
        if r["is_ready"]:
            by_key[identity(r)[:-1]].append(r)
    for series in by_key.values():
        for r, result, looks_at in literal.series(series):
            family = (r["experiment_id"], r["look_at"], r["role"], r["segment"] == "all")
            families[family].append((r, result, looks_at))
    for members in families.values():
        first = members[0][0]
        correction = "none" if first["role"] == "guardrail" else first["correction"]
        qs = literal.q_values([result["p_value"] for _, result, _ in members], correction)
        levels = literal.levels(qs, first["alpha"], correction)
        for (r, result, looks_at), q, level in zip(members, qs, levels, strict=True):
            looks = looks_at(level)
            expected[identity(r)] |= result | {
                "q_value": q,
                "direction": np.sign(result["effect"]) if q <= r["alpha"] else 0,
                "effect_lower_adjusted": max((x["effect_lower"] for x in looks), default=None),
                "effect_upper_adjusted": min((x["effect_upper"] for x in looks), default=None),
            }
    return expected


def test_every_row_equals_a_literal_recomputation(rows):
    expected, results = recompute(rows), run(*rows)
    assert [identity(r) for r in results] == [identity(r) for r in rows]
    for result in results:
        found = {k: result[k] for k in (*STATISTICS, "direction") if result[k] is not None}
        wanted = {k: value for k, value in expected[identity(result)].items() if value is not None}
        assert found == pytest.approx(wanted, rel=1e-9, abs=1e-12)
    resets = [r for r in results if r["p_value"] == 1 and r["effect_lower"] is None]
    assert len(resets) > 10
    assert {r["direction"] for r in results} == {-1, 0, 1}


def test_bounds_and_direction_agree(rows):
    for given, r in zip(rows, run(*rows), strict=True):
        if r["effect_lower"] is None:
            assert r["direction"] == 0
            continue
        assert r["effect_lower_adjusted"] <= r["effect_lower"] <= r["effect"]
        assert r["effect"] <= r["effect_upper"] <= r["effect_upper_adjusted"]
        assert (r["p_value"] <= given["alpha"]) == (r["effect_lower"] * r["effect_upper"] > 0)
        side = (r["effect_lower_adjusted"] > 0) - (r["effect_upper_adjusted"] < 0)
        if given["correction"] != "holm" and (given["method"] != "asympcs_ipw" or r["direction"]):
            assert side == r["direction"]


def test_msprt_starts_afresh_after_a_reset():
    means = [0.13, 0.125, 0.07, 0.101]
    results = run(*(row(day, mean=mean, method="msprt") for day, mean in enumerate(means)))
    first, second, reset, fresh = results
    assert (second["p_value"], second["effect_lower"]) == (first["p_value"], first["effect_lower"])
    assert (reset["p_value"], reset["effect_lower_adjusted"], reset["direction"]) == (1, None, 0)
    [alone] = run(row(3, mean=0.101, method="msprt"))
    assert fresh == alone | {"p_value_min": first["p_value"]}


def test_empty_input_keeps_its_columns():
    table = pa.Table.from_pylist([row()])
    assert infer(table.slice(0, 0)).schema == infer(table).schema


@pytest.mark.parametrize("method", BUILT)
def test_undefined_values_are_null(method):
    cases = {
        "no units": {"units": 0, "mean": None, "variance": None, "is_ready": False},
        "one unit": {"units": 1, "variance": None, "is_ready": False},
        "no variance": {"variance": 0.0, "control_variance": 0.0},
        "zero control": {"control_mean": 0.0, "control_variance": 0.0},
    }
    results = run(*(row(metric_id=name, method=method, **case) for name, case in cases.items()))
    defined = [{name for name in STATISTICS if r[name] is not None} for r in results]
    point, lifts = {"effect", "lift"}, {"lift", "lift_lower", "lift_upper"}
    assert defined == [set(), point, point, set(STATISTICS) - lifts]
    assert results[3]["q_value"] == results[3]["p_value"]


@pytest.mark.parametrize(("method", "mean"), list(product(BUILT, [1e6, 1e200])))
def test_enormous_effects_are_finite(method, mean):
    [result] = run(row(method=method, mean=mean))
    assert np.isfinite([result[name] for name in STATISTICS]).all()
    assert result["direction"] == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(method="ttest")], "Unknown method 'ttest'.*asympcs"),
        ([row(correction="sidak")], "Unknown correction 'sidak'.*holm"),
        ([row(), row()], "Two rows for.*one row for each key and look"),
    ],
)
def test_bad_input_is_refused(rows, message):
    with pytest.raises(ValueError, match=message):
        run(*rows)


def test_a_stopping_rule_needs_only_a_registry_line(monkeypatch):
    def stop_at_the_end(comparison, settings):
        return Inference(
            settings.alpha / settings.family_size, direction=-1 * settings.is_last_look
        )

    monkeypatch.setitem(METHODS, "at_the_end", stop_at_the_end)
    before, last, other = run(
        row(0, method="at_the_end"),
        row(1, method="at_the_end", is_last_look=True),
        row(1, metric_id="other"),
    )
    assert (before["statistic"], before["direction"]) == (0.05, 0)
    assert (last["statistic"], last["direction"], last["q_value"]) == (0.025, -1, None)
    assert other["q_value"] == other["p_value"]
