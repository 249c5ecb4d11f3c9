"""Ordinary data, all of it text as the starter project reads it, through one dbt run."""

from math import log, sqrt

import pytest
from scipy.stats import chi2_contingency

from tests.ordinary_data import inputs
from tests.ordinary_data.days import assert_spend
from tests.statistics import literal
from tests.support.compare import is_close
from tests.support.project import ENGINE, Project

pytestmark = pytest.mark.portable


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("text"), seqab_segments=["device"])
    project.load(**inputs.tables()).run()
    return project


def result(project, metric, **more):
    return project.row("seqab_results", metric_id=metric, segment="all", **more)


def means(project, metric):
    row = result(project, metric)
    return row["control_mean"], row["mean"]


def messages(project, code, **equal_to):
    return [row["message"] for row in project.rows("seqab_diagnostics", code=code, **equal_to)]


def named(project, code):
    """The first quoted name of each message."""
    return sorted(message.split('"')[1] for message in messages(project, code))


def decisions(project, experiment):
    rows = project.rows("seqab_decisions", experiment_id=experiment)
    return {row["arm"]: row["decision"] for row in rows}


def summary(project, experiment, arm="b"):
    return project.row("seqab_decisions", experiment_id=experiment, arm=arm)["summary"]


@pytest.mark.parametrize("name", inputs.DAYS)
def test_the_same_days_give_the_same_result(project, name):
    assert_spend(project, name, is_exact=name in ("exact_dates", "mostly_midnights"))


def test_only_a_guess_at_days_is_warned_of(project):
    assert named(project, "times_read_as_days") == ["midnights"]
    assert named(project, "times_on_midnight") == ["mostly_midnights"]
    assert means(project, "few_midnights") == (0, 0)


@pytest.mark.parametrize("metric", ["capped", "floored", "under_0"])
def test_clipping_a_ratio_invents_no_change(project, metric):
    assert means(project, metric) == pytest.approx((20, 20), rel=1e-12)
    assert decisions(project, "baskets") == {"b": "continue"}
    assert len(messages(project, "unused_option", metric_id=metric)) == (metric != "capped")


def test_a_floor_under_0_shrinks_the_denominator(project):
    assert means(project, "refunds") == pytest.approx([(-40 + 50) / (2 + 1)] * 2)


def split_p_value(first, second, share_of_level):
    """From scipy's G statistic."""
    g = chi2_contingency([first, second], False, "log-likelihood").statistic
    return pytest.approx(g / 2 - log(4 * sqrt(sum(first) * sum(second))) + log(share_of_level))


def health(project, experiment):
    rows = project.rows("seqab_health", experiment_id=experiment)
    return max(rows, key=lambda row: row["look_at"])


def test_a_split_that_differs_by_segment_is_invalid(project):
    row = health(project, "by_device")
    assert (row["has_srm"], row["has_segment_srm"], row["has_time_srm"]) == (False, True, False)
    assert -log(row["segment_srm_p_value"]) == split_p_value((1400, 600), (600, 1400), 1 / 2)
    assert summary(project, "by_device") == (
        "Do not trust the results for b: its split against the control is 70.0/30.0 where"
        ' device is "desktop", but 30.0/70.0 where it is "phone". Analyse each value of device as'
        " an experiment of its own."
    )
    assert '"tv", but 50.0/50.0 elsewhere' in summary(project, "one_device", "c")


def test_a_split_that_changes_is_invalid(project):
    row = health(project, "by_day")
    assert (row["has_segment_srm"], row["has_time_srm"]) == (False, True)
    assert -log(row["time_srm_p_value"]) == split_p_value((1800, 200), (1000, 1000), 1 / 2)
    assert summary(project, "by_day") == (
        "Do not trust the results for b: its split against the control was 10.0/90.0 before"
        " 2026-03-04, but 50.0/50.0 from then on. If that was planned, declare the new weights in"
        " seqab_arms, with a starts_at of when they began. If nobody wrote the changes down, set"
        " strata to day or hour."
    )
    assert "before 2026-03-08, but 35.0/65.0 from then on" in summary(project, "late_change")


@pytest.mark.parametrize(
    ("experiment", "expected"),
    [
        ("by_device", {"b": "invalid"}),
        ("by_device_warned", {"b": "ship"}),
        ("by_device_bandit", {"b": "ship"}),
        ("one_device", {"b": "continue", "c": "invalid"}),
        ("by_day", {"b": "invalid"}),
        ("totals_change", {"b": "invalid"}),
        ("totals_fall", {"b": "continue"}),
        ("ramp", {"b": "continue"}),
        ("third_arm_added", {"b": "continue", "c": "invalid"}),
        ("third_arm_paused", {"b": "continue", "c": "invalid"}),
        ("never_started", {"b": "continue"}),
    ],
)
def test_only_an_arm_with_a_broken_split_is_invalid(project, experiment, expected):
    assert decisions(project, experiment) == expected


def test_each_broken_split_has_a_warning(project):
    by_segment = ["by_device", "by_device_warned", "one_device"]
    by_time = ["by_day", "late_change", "third_arm_added", "third_arm_paused", "totals_change"]
    assert named(project, "segment_ratio_mismatch") == by_segment
    assert named(project, "time_ratio_mismatch") == by_time


def test_an_arm_with_weight_0_is_paused(project):
    assert not project.rows("seqab_diagnostics", experiment_id="never_started")
    assert named(project, "paused_arm") == ["third_arm_paused"]
    assert not health(project, "third_arm_paused")["has_srm"]
    if ENGINE.name == "duckdb":
        weights = project.rows("seqab_allocations", experiment_id="paused_bandit")
        assert {row["arm"]: round(row["next_weight"], 3) for row in weights} == {"a": 0.5, "b": 0.5}


@pytest.mark.parametrize(
    ("name", "verdict", "lift_lower"),
    [
        ("broken", "worse", -1),
        ("broken_count", "worse", None),
        ("none_against_all", "better", None),
        ("rare_count", "worse", -1),
        ("tripled", "inconclusive", None),
        ("pooled", "better", pytest.approx(0.74, abs=0.02)),
    ],
)
def test_intervals_of_extreme_rates(project, name, verdict, lift_lower):
    row = result(project, name)
    moments = {"rho_squared": 10**-2.8, "variance_guard": True, "is_non_negative": True}
    for side in ("control_", ""):
        units, mean = row[side + "units"], row[side + "mean"]
        moments[side + "variance"] = mean * (1 - mean) * units / (units - 1)
    expected = literal.asympcs(row | moments | {"is_binary": "count" not in name}, 0.05)
    assert [column for column in expected if not is_close(row[column], expected[column])] == []
    assert (row["verdict"], row["lift_lower"]) == (verdict, lift_lower)


@pytest.mark.skipif(ENGINE.name != "duckdb", reason="needs Python")
def test_group_sequential_decides_after_its_family_has_grown(project):
    rows = project.rows("seqab_history", experiment_id="family", metric_id="first")
    verdicts = [row["verdict"] for row in sorted(rows, key=lambda row: row["look_at"])]
    assert verdicts == ["inconclusive"] * 4 + ["better"] * 3


@pytest.mark.skipif(ENGINE.name != "duckdb", reason="needs Python")
def test_the_msprt_lift_counts_the_noise_of_the_control_mean(project):
    first = min(project.rows("seqab_history", metric_id="steady"), key=lambda row: row["look_at"])
    look = {"metric_id": "steady", "segment": "all", "look_at": first["look_at"]}
    control, arm = (project.row("seqab_moments", arm=name, **look) for name in "ab")
    moments = arm | {f"control_{name}": value for name, value in control.items()}
    expected = literal.msprt(moments | {"rho_squared": 10**-2.8, "tau_squared": None}, 0.05)
    row = project.row("seqab_history", **look)
    assert [column for column in expected if not is_close(row[column], expected[column])] == []
    effect_alone = (row["effect_upper"] - row["effect_lower"]) / row["control_mean"]
    assert row["lift_upper"] - row["lift_lower"] > 2 * effect_alone
    assert row["lift_lower"] < 0.3 < row["lift_upper"]


def test_what_cannot_be_bounded_or_tested_says_why(project):
    assert "Every unit of this arm has the value 0" in result(project, "broken_count")["reason"]
    assert result(project, "nobody")["verdict"] == "too_early"
    assert summary(project, "nobody").startswith(
        "No decision on b: against a, nobody cannot be tested (every unit in both arms has the"
        " value 0, so there is no variance yet)."
    )


@pytest.mark.parametrize(
    ("name", "quoted", "lost"),
    [
        ("thousands", '"1,744.00"', ["per_order", "sum"]),
        ("commas", '"87,20"', ["per_order", "sum"]),
        ("us_times", '"03/02/2026"', ["conversion", "per_order", "sum"]),
        ("both_kinds", '"x"', ["per_order", "sum"]),
        *[(name, "", []) for name in ("a_tenth", "nine", "empty", "long_history")],
    ],
)
def test_many_unreadable_cells_cost_the_metrics_that_need_them(project, name, quoted, lost):
    errors = project.rows("seqab_diagnostics", severity="error", experiment_id=name)
    assert sorted(row["metric_id"] for row in errors) == [f"{name}_{kind}" for kind in lost]
    assert all(quoted in row["message"] for row in errors)
    assert len(project.rows("seqab_results", experiment_id=name, segment="all")) == 3 - len(lost)


def test_a_bad_value_costs_only_the_metrics_that_read_values(project):
    assert means(project, "thousands_conversion") == (98 / 200, 98 / 200)
    assert means(project, "a_tenth_conversion") == (0.5, 0.5)
    assert means(project, "a_tenth_sum") == pytest.approx((4.5, 4.5))
    assert means(project, "a_tenth_per_order") == pytest.approx((10, 10))


def test_each_message_about_a_few_bad_cells_quotes_one(project):
    values = " ".join(messages(project, "non_finite_values"))
    assert 'such as "n/a"' in values
    assert 'such as "$5"' in values
    times = " ".join(messages(project, "unusable_events"))
    assert '12 events named "both_kinds" are left out: their event_at cannot be read' in times
    assert 'such as "?"' in times
    assert named(project, "event_never_occurs") == ["nobody"]


@pytest.mark.parametrize(
    ("name", "quoted"), [("exposures", '"03/02/2026"'), ("summaries", '"0,5"')]
)
def test_unreadable_exposures_and_summaries_are_errors(project, name, quoted):
    error = project.row("seqab_diagnostics", severity="error", experiment_id=f"us_{name}")
    assert error["code"] == f"unreadable_{name}"
    assert quoted in error["message"]
    assert not project.rows("seqab_moments", experiment_id=f"us_{name}")


@pytest.mark.parametrize("text", inputs.TIMES)
def test_year_first_times_are_read(project, text):
    assert means(project, f"minute_{inputs.TIMES[text]}") == (1, 1)


def test_zeros_among_conversions_are_named_as_the_cause(project):
    assert named(project, "zeros_convert") == ["words_conversion", "zeros_conversion"]
    assert "every unit in both arms has the value 1" in summary(project, "words")


def test_an_arm_named_like_a_missing_value_is_warned_of(project):
    assert named(project, "placeholder_arm") == ["missing_arm"]
    assert '150 units in an arm named "NA"' in messages(project, "placeholder_arm")[0]
