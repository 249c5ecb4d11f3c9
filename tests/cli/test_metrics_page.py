"""The first example of docs/metrics.md, as it is written there, through to the report."""

import re
from statistics import fmean

import pytest
import yaml

from tests.support.command import code_blocks, seqab
from tests.support.project import Project
from tests.support.random_shop import DAY, HOUR, START

UNITS = range(400)
# Every second unit visits the cart at 2 o'clock. Every third pays, at 1 or at 3.
CARTS, ORDERS = UNITS[::2], {unit: 1 if unit % 12 == 0 else 3 for unit in UNITS[::3]}


def arm_of(unit):
    return "a" if unit < 200 else "b"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("metrics_page"), as_of=START + 5 * DAY)
    project.load(
        experiments=[{"experiment_id": "e", "control_arm": "a", "ended_at": START + DAY}],
        exposures=[
            {"experiment_id": "e", "unit_id": unit, "arm": arm_of(unit), "exposed_at": START}
            for unit in UNITS
        ],
        orders=[
            {"customer_id": unit, "ordered_at": START + hour * HOUR, "status": status}
            | {"amount": 9999 if unit == 3 else 10}
            for unit, hour in ORDERS.items()
            for status in ("paid", "void")
        ],
        visits=[
            {"user_id": unit, "started_at": time, "load_ms": 1000 - unit, "page": page}
            for unit in UNITS
            for time, page in [
                (START + 2 * HOUR, "/cart" if unit in CARTS else "/"),
                (START + 4 * DAY, "/"),
            ]
        ],
    )
    for name in ("orders", "visits"):
        del project.vars[f"seqab_{name}"]
        project.write(f"models/fct_{name}.sql", f"select * from {{{{ source('raw', '{name}') }}}}")
    project.write("seeds/metrics.csv", code_blocks("docs/metrics.md", "csv")[0])
    project.vars |= yaml.safe_load(code_blocks("docs/metrics.md", "yaml")[0])["vars"]
    project.vars["seqab_metrics"] = "metrics"
    project.dbt("build")
    return project


def test_the_four_metrics(project):
    means = {row["metric_id"]: row["control_mean"] for row in project.rows("seqab_results")}
    control = UNITS[:200]
    assert means["cart"] == 0.5
    assert means["checkout"] == pytest.approx(
        fmean(unit in CARTS and ORDERS.get(unit) == 3 for unit in control)
    )
    # The order of 9999 is capped at 10, give or take a bucket.
    assert means["revenue"] == pytest.approx(fmean(10 * (x in ORDERS) for x in control), rel=1e-4)
    assert means["load_time"] == pytest.approx(900, rel=0.005)


def test_the_report_has_the_funnel_in_order_and_calls_a_median_a_median(project):
    database, report = project.profile["path"], project.folder / "report.html"
    seqab("report", database, "--out", report)
    funnel = report.read_text().split("<h2>Funnel to checkout</h2>")[1].split("</table>")[0]
    assert re.findall(r"<th>(\w+) <small>", funnel) == ["cart", "checkout"]
    assert "Each arm&#39;s median at each look" in report.read_text()
    assert "load_time (median) is down" in project.row("seqab_decisions")["summary"]
    assert "load_time (median)" in seqab("results", database).stdout
