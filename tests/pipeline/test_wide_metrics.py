"""Sources, filters, funnels, caps and quantiles: every look against a slow recomputation."""

from types import SimpleNamespace

import pytest

from tests.support import literal_history, literal_moments, random_shop, shared, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.random_shop import AS_OF
from tests.support.wide_shop import EXPERIMENTS, KINDS, METRICS

pytestmark = pytest.mark.portable

UNITS = 200


def make_inputs():
    exposures, events = random_shop.generate(seed=2, units=UNITS)
    config = {"experiments": EXPERIMENTS, "metrics": METRICS}
    sources = wide_shop.generate(seed=2, units=UNITS)
    return config | {"exposures": exposures, "events": events, "sources": sources}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    project, inputs = shared.built(__file__, tmp_path_factory), make_inputs()
    rows = (inputs["exposures"], inputs["events"] + inputs["sources"])
    moments = literal_moments.moments(EXPERIMENTS, METRICS, *rows, AS_OF, ["country"])
    return SimpleNamespace(project=project, moments=list(moments))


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
