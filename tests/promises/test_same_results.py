"""Every public table equals that of the last release, to 1e-9."""

import shutil

import pytest
import yaml

from tests.support import random_shop, wide_shop
from tests.support.compare import assert_same_tables
from tests.support.project import ROOT, Project

pytestmark = pytest.mark.slow


def demo(folder):
    settings = yaml.safe_load((ROOT / "demo" / "dbt_project.yml").read_text())["vars"]
    project = Project(folder, **settings | {"demo_shoppers": 3000})
    project.config["models"] = {"shop": {"+materialized": "table"}}
    for part in ("models", "macros"):
        shutil.copytree(ROOT / "demo" / part, folder / part, dirs_exist_ok=True)
    return project


def in_quarters(rows, column):
    """Sums are then exact in any order, so a refunded unit is 0 in `nonzero_units` both times."""
    return [row | {column: round(4 * row[column]) / 4} if row.get(column) else row for row in rows]


def shop(folder):
    exposures, events = random_shop.generate(seed=11, units=100)
    untidy = random_shop.untidy(in_quarters(events, "event_value"), seed=11)
    project = Project(folder, as_of=random_shop.AS_OF, seqab_segments=["country"]).load(
        experiments=wide_shop.EXPERIMENTS,
        metrics=wide_shop.WITH_RICH_METRICS,
        exposures=exposures,
        events=list(map(random_shop.as_text, untidy)),
    )
    return wide_shop.load(project, in_quarters(wide_shop.generate(seed=11, units=100), "amount"))


@pytest.mark.parametrize("make", [demo, shop])
def test_the_tables_of_commit_75f255a(tmp_path, format_3_release, make):
    then, now = make(tmp_path / "then"), make(tmp_path / "now")
    then.use_package(format_3_release)
    then.environment["PYTHONPATH"] = str(format_3_release)
    for project in (then, now):
        project.dbt("run")
    assert_same_tables(now, then)
