"""Reference values of quantiles and caps, their edges, and the words for them."""

import pytest

from seqab.display import words
from tests.support import shared
from tests.support.cases import LATER, Cases
from tests.support.project import ENGINE

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(ENGINE.name == "spark", reason="test_wide_metrics runs this SQL on Spark"),
]

NAMES = {
    0.5: "median",
    0.9: "90th percentile",
    0.01: "1st percentile",
    0.11: "11th percentile",
    0.22: "22nd percentile",
    0.03: "3rd percentile",
    0.975: "97.5th percentile",
}
SUM = {"event_name": "value", "aggregation": "sum"}
# An experiment: its metric's columns, and the values of the units of each arm.
CASES = {name: ({"quantile": p}, range(1, 1001)) for p, name in NAMES.items()} | {
    "mirrored": ({"quantile": 0.5}, range(-1001, 0)),
    "too_few": ({"quantile": 0.99}, range(1, 1000)),
    "zeros": ({"quantile": 0.5}, [0] * 900 + [5] * 100),
    "rare": ({"cap_percentile": 0.9}, [0] * 990 + list(range(1, 11))),
    "refunds": ({"cap_percentile": 0.9}, [0] * 100 + [-5] * 100),
    "cents": ({"at_least": 0.8}, [0.7] * 200),
}


def make_inputs():
    cases = Cases()
    for name, (columns, values) in CASES.items():
        cases.experiment(name, {name.replace(" ", "_"): SUM | columns})
        for arm in "ab":
            units = cases.units(name, arm, len(values))
            for unit, value in zip(units, values, strict=True):
                cases.events([unit], "value", LATER, float(value))
            if name == "cents":
                cases.events(units[:50], "value", LATER, 0.1)
    return cases.inputs


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared.built(__file__, tmp_path_factory)


def moments(project, name, table="seqab_moments"):
    rows = project.rows(table, experiment_id=name, arm="a")
    return max(rows, key=lambda row: row["look_at"])


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [("median", 501.184152, 16.3180452), ("90th percentile", 898.310664, 12.4901067)],
)
def test_the_values_1_to_1000(project, name, value, error):
    row = moments(project, name)
    found = (row["mean"], (row["variance"] / row["units"]) ** 0.5)
    assert found == pytest.approx((value, error), rel=5e-9)


def test_negative_values_mirror(project):
    assert moments(project, "mirrored")["mean"] == pytest.approx(-501.184152, rel=5e-9)


@pytest.mark.parametrize(("share", "name"), NAMES.items())
def test_a_quantile_is_called_by_its_name(project, share, name):
    sentence = project.row("seqab_decisions", experiment_id=name)["summary"]
    assert f" ({name}) is unchanged" in sentence
    assert words.statistic({"quantile": share}) == name


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("too_few", "Each arm needs 1000 units for this quantile; the smaller has 999."),
        ("zeros", "The quantile is 0 in both arms. Use a higher one, or the mean."),
    ],
)
def test_a_quantile_that_cannot_be_tested_says_why(project, name, reason):
    result = project.row("seqab_results", experiment_id=name)
    assert (result["verdict"], result["reason"]) == ("too_early", reason)
    assert moments(project, name, "seqab_arm_history")["mean_lower"] is None


def test_a_cap_is_taken_over_the_values_other_than_0(project):
    assert 9 <= moments(project, "rare")["cap"] < 9 * 1.005


def test_a_cap_under_0_is_not_applied(project):
    assert (moments(project, "refunds")["cap"], moments(project, "refunds")["mean"]) == (None, -2.5)


def test_rounding_does_not_keep_a_sum_from_its_threshold(project):
    assert 0.7 + 0.1 < 0.8
    assert moments(project, "cents")["mean"] == pytest.approx(0.25)
