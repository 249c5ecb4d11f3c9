"""Seeded error rates of the two split checks, through their SQL. `pytest -s` prints the figures."""

from datetime import timedelta

import numpy as np
import pyarrow as pa
import pytest

from tests.support.project import Project
from tests.support.random_shop import START

pytestmark = pytest.mark.slow

LOOKS, DEVICES = 30, {"phone": 0.6, "desktop": 0.3, "tablet": 0.09, "tv": 0.01}
STEADY, RAMP = np.full(LOOKS, 2000), np.geomspace(20, 20_000, LOOKS).astype(int)


def split(*shares):
    return np.tile(shares, (LOOKS, len(DEVICES), 1))


def drifted(where):
    shares = split(0.5, 0.5)
    shares[where] = (0.53, 0.47)
    return shares


# A design: its runs, its daily units, and the arms' shares by day and device.
SOUND = {
    "50/50": (2000, STEADY, split(0.5, 0.5)),
    "90/10 on a ramp": (2000, RAMP, split(0.9, 0.1)),
    "three arms, small": (2000, STEADY // 40, split(0.5, 0.3, 0.2)),
}
BROKEN = {
    "segment": (300, STEADY, drifted(np.s_[:, 1])),
    "time": (300, STEADY, drifted(np.s_[14:])),
}


def moments(rng, design, runs, daily_units, shares):
    cells = (shares * np.array(list(DEVICES.values()))[:, None]).reshape(LOOKS, -1)
    counts = rng.multinomial(daily_units, cells, (runs, LOOKS)).cumsum(axis=1)
    counts = counts.reshape(runs, *shares.shape)
    counts = np.concatenate([counts, counts.sum(axis=2, keepdims=True)], axis=2)
    run, look, device, arm = np.indices(counts.shape).reshape(4, -1)
    return pa.table(
        {
            "experiment_id": pa.array([f"{design}:{number}" for number in range(runs)]).take(run),
            "segment": pa.array(["device"] * len(DEVICES) + ["all"]).take(device),
            "segment_value": pa.array([*DEVICES, "all"]).take(device),
            "look_at": pa.array([START + timedelta(days=day) for day in range(LOOKS)]).take(look),
            "arm": arm,
            "units": counts.ravel(),
        }
        | {name: pa.repeat(1.0, len(run)) for name in ("metric_id", "mean", "variance")}
    )


@pytest.fixture(scope="module")
def p_values(tmp_path_factory):
    """For each design, the last p-values of its runs: by segment and over time."""
    rng, designs = np.random.default_rng(0), SOUND | BROKEN
    rows = pa.concat_tables(moments(rng, name, *design) for name, design in designs.items())
    names = rows["experiment_id"].unique()
    project = Project(tmp_path_factory.mktemp("alarms")).load(
        experiments=pa.table({"experiment_id": names, "control_arm": pa.repeat(0, len(names))}),
        metrics=[{"metric_id": 1}],
        imported_moments=rows,
    )
    project.run("seqab_health")
    found = project.engine.execute("""
        select split_part(experiment_id, ':', 1), min(segment_srm_p_value), min(time_srm_p_value)
        from seqab_health group by experiment_id
    """)
    return {name: np.array([row[1:] for row in found if row[0] == name]) for name in designs}


@pytest.mark.parametrize("design", SOUND)
def test_a_sound_split_is_rarely_flagged(p_values, design):
    assert p_values[design].shape == (SOUND[design][0], 2)
    for level in (0.001, 0.05):
        rates = (p_values[design] < level).mean(axis=0)
        print(f"\n{design}, under {level}: by segment {rates[0]:.2%}, over time {rates[1]:.2%}")
        assert rates.max() <= level


@pytest.mark.parametrize("check", BROKEN)
def test_53_to_47_in_a_segment_or_from_some_day_is_mostly_caught(p_values, check):
    caught = (p_values[check][:, list(BROKEN).index(check)] < 0.001).mean()
    print(f"\n53/47 by {check}: caught in {caught:.1%}")
    assert caught > 0.5
