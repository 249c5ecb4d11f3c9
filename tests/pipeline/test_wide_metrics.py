"""Sources, filters, funnels, caps and quantiles: every look against a slow recomputation."""

from types import SimpleNamespace

import pytest

from tests.support import literal_history, literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.project import Project
from tests.support.random_shop import AS_OF
from tests.support.wide_shop import EXPERIMENTS, KINDS, METRICS

pytestmark = pytest.mark.portable

UNITS = 200


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    exposures, events = random_shop.generate(seed=2, units=UNITS)
    rows = wide_shop.generate(seed=2, units=UNITS)
    project = Project(tmp_path_factory.mktemp("wide"), as_of=AS_OF, seqab_segments=["country"])
    project.load(experiments=EXPERIMENTS, metrics=METRICS, exposures=exposures, events=events)
    wide_shop.load(project, rows).dbt("run")
    inputs = (EXPERIMENTS, METRICS, exposures, events + rows, AS_OF, ["country"])
    return SimpleNamespace(project=project, moments=list(literal_moments.moments(*inputs)))


@pytest.mark.parametrize("kind", KINDS)
def test_moments(shop, kind):
    found, expected = (
        [row for row in rows if row["metric_id"] in KINDS[kind]]
        for rows in (shop.project.rows("seqab_moments"), shop.moments)
    )
    assert_same_rows(found, expected)
    assert {row["metric_id"] for row in expected if row["variance"]} == set(KINDS[kind])


def test_history(shop):
    expected = list(literal_history.history(EXPERIMENTS, METRICS, shop.moments))
    assert_same_rows(shop.project.rows("seqab_history"), expected)
    for metric in ("median", "latency"):
        verdicts = {row["verdict"] for row in expected if row["metric_id"] == metric}
        assert verdicts >= {"too_early", "inconclusive"}


def test_nothing_is_an_error(shop):
    assert shop.project.rows("seqab_diagnostics", severity="error") == []
