"""A run leaves out the checks that can find nothing. No check may depend on another's cause."""

from datetime import timedelta

import pytest

from tests.support.project import Project
from tests.support.random_shop import START

pytestmark = pytest.mark.slow

UNITS = 600
NOON = START + timedelta(hours=12)
EXPERIMENT = {"experiment_id": "e", "control_arm": "a"}
METRIC = {"metric_id": "m", "event_name": "order", "aggregation": "sum"}
LINK = {"experiment_id": "e", "metric_id": "m"}
RATIO = {"denominator_event_name": "order", "denominator_aggregation": "count"}
NEXT_MIDNIGHT = str(START + timedelta(days=1))


def first(count, **cells):
    return lambda unit: cells if unit < count else {}


def unchanged(unit):
    return {}


def uneven(unit):
    return {"arm": "a" if unit % 4 else "b"}


# What differs from a sound project, and all the codes that it must give.
CASES = {
    "nothing": ({}, set()),
    "no arm": ({"exposures": first(1, arm=None)}, {"unusable_exposures"}),
    "one bad exposure": ({"exposures": first(1, exposed_at="soon")}, {"unusable_exposures"}),
    "many bad exposures": (
        {"exposures": first(100, exposed_at="soon")},
        {"unusable_exposures", "unreadable_exposures"},
    ),
    "old exposure": (
        {"exposures": first(1, exposed_at="1989-12-31 12:00"), "experiment": {"started_at": START}},
        {"stray_time"},
    ),
    "no unit": ({"events": first(1, unit_id=None)}, {"unusable_events"}),
    "many bad times": (
        {"events": first(100, event_at="soon")},
        {"unusable_events", "unreadable_events"},
    ),
    "old event": ({"events": first(1, event_at="1989-12-31 12:00")}, {"stray_time"}),
    "one bad value": ({"events": first(1, event_value="lots")}, {"non_finite_values"}),
    "many bad values": ({"events": first(100, event_value="lots")}, {"unreadable_events"}),
    "no value": ({"events": first(1, event_value=None)}, {"null_values"}),
    "days": ({"events": first(UNITS, event_at=NEXT_MIDNIGHT)}, {"times_read_as_days"}),
    "mostly days": ({"events": first(301, event_at=NEXT_MIDNIGHT)}, {"times_on_midnight"}),
    "zeros": (
        {"events": first(1, event_value="0"), "metric": {"aggregation": "conversion"}},
        {"zeros_convert"},
    ),
    "no denominator": (
        {"metric": RATIO | {"denominator_event_name": "visit"}},
        {"event_never_occurs"},
    ),
    "mde": ({"link": {"mde": 2.0}}, {"huge_relative_change"}),
    "huge margin": ({"link": {"margin": 2.0, "role": "guardrail"}}, {"huge_relative_change"}),
    "idle margin": ({"link": {"margin": 0.02}}, {"unused_option"}),
    "ratio's cap": ({"metric": RATIO | {"cap": -1.0}}, {"unused_option"}),
    "ratio's floor": ({"metric": RATIO | {"floor": 1.0}}, {"unused_option"}),
    "bandit": ({"experiment": {"allocation": "adaptive"}}, {"fixed_split_method"}),
    "no horizon": ({"experiment": {"method": "fixed_horizon"}}, {"no_horizon"}),
    "uneven": ({"exposures": uneven}, {"sample_ratio_mismatch"}),
    "guard off": (
        {"exposures": uneven, "experiment": {"variance_guard": False}},
        {"sample_ratio_mismatch", "unguarded_uneven_split"},
    ),
    "no guard": (
        {"exposures": uneven, "experiment": {"method": "msprt"}},
        {"sample_ratio_mismatch", "unguarded_uneven_split"},
    ),
}


def inputs(exposures=unchanged, events=unchanged, experiment=None, metric=None, link=None):
    exposure = {"experiment_id": "e", "exposed_at": str(NOON)}
    event = {"event_name": "order", "event_at": str(NOON + timedelta(hours=1))}
    return {
        "experiments": [EXPERIMENT | (experiment or {})],
        "metrics": [METRIC | (metric or {})],
        "experiment_metrics": [LINK | (link or {})],
        "exposures": [
            exposure | {"unit_id": unit, "arm": "ab"[unit % 2]} | exposures(unit)
            for unit in range(UNITS)
        ],
        "events": [
            event | {"unit_id": unit, "event_value": str(1 + unit % 7)} | events(unit)
            for unit in range(UNITS)
        ],
    }


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("lone"))


@pytest.mark.parametrize(("change", "codes"), CASES.values(), ids=CASES)
def test_a_problem_is_reported_when_it_is_the_only_one(project, change, codes):
    project.load(**inputs(**change)).run("seqab_diagnostics")
    assert {row["code"] for row in project.rows("seqab_diagnostics")} == codes
