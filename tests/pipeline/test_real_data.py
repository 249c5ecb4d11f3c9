"""Four public data sets through one dbt run. docs/contributing.md says where they come from."""

import csv
import io
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from math import sqrt
from zipfile import ZipFile

import numpy as np
import pytest
from scipy.stats import ttest_ind_from_stats

from tests.pipeline.test_recipes import RECIPES, load_sources, set_input
from tests.statistics import literal
from tests.support.compare import assert_same_rows
from tests.support.project import Project

# Liu et al. (2021), their notebook: c in tau² = c × control variance, and the number of series
# found significant by both tests, the mSPRT only, the t-test only, and neither.
ASOS_TABLE = {
    "1": (1.30e-5, [19, 2, 7, 71]),
    "2": (1.07e-5, [20, 18, 7, 49]),
    "3": (6.48e-6, [16, 6, 9, 63]),
    "4": (5.92e-6, [16, 4, 11, 63]),
}
# ASOS and Cookie Cats have no dates. This is the last day of ab_data, so they add it no looks.
DAY = datetime(2017, 1, 24)
ROUND_CAPS = {"rounds": None, "capped_rounds": 500}
CAMPAIGN_ARMS = ("control", "test")


def read_csv(path, delimiter=","):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def number(text):
    return float(text) if text else None


@pytest.fixture(scope="module")
def asos(real_data):
    """The checkpoints of each treatment and metric, in time order."""
    series = defaultdict(list)
    rows = read_csv(real_data / "asos_digital_experiments_dataset.csv")
    for row in sorted(rows, key=lambda row: float(row["time_since_start"])):
        series[f"{row['experiment_id']}-{row['variant_id']}", row["metric_id"]].append(row)
    return series


@pytest.fixture(scope="module")
def page_views(real_data):
    with ZipFile(real_data / "ab_data.csv.zip") as archive:
        rows = csv.DictReader(io.StringIO(archive.read("ab_data.csv").decode()))
    return [
        (int(r["user_id"]), r["group"], datetime.fromisoformat(r["timestamp"]), int(r["converted"]))
        for r in rows
    ]


def asos_inputs(asos):
    settings = {"control_arm": "c", "method": "msprt", "min_units": 0}
    return {
        "experiments": [{"experiment_id": name} | settings for name in {name for name, _ in asos}],
        "metrics": [{"metric_id": metric} for metric in ASOS_TABLE],
        "experiment_metrics": [
            {"experiment_id": name, "metric_id": metric, "rho_squared": ASOS_TABLE[metric][0] / 4}
            for name, metric in asos
        ],
        "summaries": [
            {
                "experiment_id": name,
                "metric_id": metric,
                "arm": arm,
                "look_at": DAY + timedelta(days=float(row["time_since_start"])),
                "units": number(row[f"count_{arm}"]),
                "mean": number(row[f"mean_{arm}"]),
                "variance": number(row[f"variance_{arm}"]),
            }
            for (name, metric), rows in asos.items()
            for row in rows
            for arm in "ct"
        ],
    }


def conversion_inputs(name, control_arm, rows):
    """From (unit, arm, time, converted): an exposure, and maybe an event at the same instant."""
    return {
        "experiments": [{"experiment_id": name, "control_arm": control_arm}],
        "metrics": [{"metric_id": name}],
        "experiment_metrics": [{"experiment_id": name, "metric_id": name}],
        "exposures": [
            {"experiment_id": name, "unit_id": unit, "arm": arm, "exposed_at": time}
            for unit, arm, time, _ in rows
        ],
        "events": [
            {"unit_id": unit, "event_name": name, "event_at": time}
            for unit, _, time, converted in rows
            if converted
        ],
    }


@pytest.fixture(scope="module")
def cookie_cats(real_data):
    return read_csv(real_data / "cookie_cats.csv")


def rounds_inputs(cookie_cats):
    return {
        "metrics": [
            {"metric_id": name, "event_name": "played", "aggregation": "sum", "cap": cap}
            for name, cap in ROUND_CAPS.items()
        ],
        "experiment_metrics": [
            {"experiment_id": "cookie_cats", "metric_id": name, "role": "secondary"}
            for name in ROUND_CAPS
        ],
        "events": [
            {"unit_id": int(row["userid"]), "event_name": "played", "event_at": DAY}
            | {"event_value": int(row["sum_gamerounds"])}
            for row in cookie_cats
        ],
    }


@pytest.fixture(scope="module")
def campaign(real_data):
    """Daily counts. The files do not identify people, so a click stands in for a unit."""
    return [
        {
            "experiment_id": "campaign",
            "metric_id": "purchase",
            "arm": arm,
            "day": datetime.strptime(row["Date"], "%d.%m.%Y").date(),
            "new_units": number(row["# of Website Clicks"]),
            "conversions": number(row["# of Purchase"]),
        }
        for arm in CAMPAIGN_ARMS
        for row in read_csv(real_data / f"campaign_{arm}.csv", delimiter=";")
    ]


@pytest.fixture(scope="module")
def project(tmp_path_factory, asos, page_views, cookie_cats, campaign):
    players = [
        (int(row["userid"]), row["version"], DAY, row["retention_7"] == "TRUE")
        for row in cookie_cats
    ]
    inputs = defaultdict(list)
    for data_set in (
        asos_inputs(asos),
        conversion_inputs("cookie_cats", "gate_30", players),
        conversion_inputs("ab_data", "control", page_views),
        rounds_inputs(cookie_cats),
        {
            "experiments": [{"experiment_id": "campaign", "control_arm": "control"}],
            "metrics": [{"metric_id": "purchase"}],
        },
    ):
        for name, rows in data_set.items():
            inputs[name] += rows
    project = Project(tmp_path_factory.mktemp("real")).load(**inputs)
    load_sources(project, daily_counts=campaign)
    project.write("models/daily_summaries.sql", RECIPES["models/daily_summaries"])
    set_input(project, "summaries", "source('raw', 'summaries')", "ref('daily_summaries')")
    project.dbt("build")
    return project


def default_result(control, treatment):
    """What the default method makes of each unit's value in two arms."""
    row, spread = {}, {"rho_squared": 10**-2.8, "variance_guard": True}
    for prefix, values in (("control_", control), ("", treatment)):
        sample = np.array(values, dtype=float)
        row |= {f"{prefix}units": len(sample), f"{prefix}mean": sample.mean()}
        spread[f"{prefix}variance"] = sample.var(ddof=1)
    return row | literal.asympcs(row | spread, 0.05)


def welch_p_value(row):
    def arm(name):
        mean, variance, count = (float(row[f"{x}_{name}"]) for x in ("mean", "variance", "count"))
        return mean, sqrt(variance), count

    return ttest_ind_from_stats(*arm("c"), *arm("t"), equal_var=False).pvalue


@pytest.mark.parametrize("metric", ASOS_TABLE)
def test_asos_gives_the_authors_table(project, asos, metric):
    cells = Counter()
    for result in project.rows("seqab_results", metric_id=metric):
        last = asos[result["experiment_id"], metric][-1]
        if last["variance_c"] and last["variance_t"]:
            cells[result["p_value_min"] < 0.05, welch_p_value(last) < 0.05] += 1
    found = [cells[msprt, welch] for msprt in (True, False) for welch in (True, False)]
    assert found == ASOS_TABLE[metric][1]


@pytest.mark.slow
def test_asos_with_plans_that_are_set_in_hindsight(tmp_path, asos):
    inputs = asos_inputs(asos)
    settings = {"control_arm": "c", "started_at": DAY, "correction": "none"}
    lengths = {key: float(rows[-1]["time_since_start"]) for key, rows in asos.items()}
    inputs["experiments"] = [{"experiment_id": name} | settings for name in {n for n, _ in asos}]
    inputs["experiment_metrics"] = [
        {"experiment_id": name, "metric_id": metric, "planned_days": days}
        for (name, metric), days in lengths.items()
    ]
    found = {}
    for name, links in {"planned": inputs.pop("experiment_metrics"), "unplanned": None}.items():
        project = Project(tmp_path / name).load(**inputs)
        (project.load(experiment_metrics=links) if links else project).run()
        results = [row for row in project.rows("seqab_results") if row["p_value"] is not None]
        found[name] = sum(row["is_significant"] for row in results)
    lasts = [asos[row["experiment_id"], row["metric_id"]][-1] for row in results]
    found["t-test"] = sum(welch_p_value(last) < 0.05 for last in lasts)
    print(f"\nSignificant at the last look, of {len(results)}: {found}")
    assert (len(results), found["unplanned"], found["t-test"]) == (381, 42, 105)
    assert found["planned"] >= 80


def test_no_data_set_seems_to_start_late_or_stop_early(project):
    codes = {row["code"] for row in project.rows("seqab_diagnostics")}
    assert "multi_arm_units" in codes
    assert not codes & {"events_start_late", "events_stop_early"}


def test_cookie_cats(project):
    expected = {
        "control_units": 44_700,
        "units": 45_489,
        "control_mean": 8_502 / 44_700,
        "mean": 8_279 / 45_489,
        "effect": -0.00820129832,
        "effect_lower": -0.0168127893,
        "effect_upper": 0.000410192642,
        "lift_lower": -0.0864318817,
        "lift_upper": 0.00220792002,
        "p_value": 0.0832367474,
    }
    result = project.row("seqab_results", experiment_id="cookie_cats", metric_id="cookie_cats")
    # The reference values have nine digits.
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=5e-9)
    assert result["verdict"] == "inconclusive"


def test_ab_data_totals_leave_out_users_in_both_arms(project):
    result = project.row("seqab_results", experiment_id="ab_data")
    assert (result["control_units"], result["units"]) == (144_300, 144_389)
    assert result["control_mean"] == pytest.approx(17_468 / 144_300, rel=1e-9)
    assert result["mean"] == pytest.approx(17_268 / 144_389, rel=1e-9)
    warning = project.row("seqab_diagnostics", experiment_id="ab_data", code="multi_arm_units")
    assert warning["affected_rows"] == 1_895


def test_ab_data_at_each_of_its_23_looks(project, page_views):
    arms = defaultdict(set)
    for user, arm, _, _ in page_views:
        arms[user].add(arm)
    kept = [view for view in page_views if len(arms[view[0]]) == 1]

    expected = []
    for day in range(3, 26):
        look_at = datetime(2017, 1, day)
        values = {"control": {}, "treatment": {}}
        for user, arm, time, converted in kept:
            if time < look_at:
                values[arm][user] = converted or values[arm].get(user, 0)
        samples = (list(values[arm].values()) for arm in ("control", "treatment"))
        expected.append({"look_at": look_at} | default_result(*samples))

    history = project.rows("seqab_history", experiment_id="ab_data")
    assert_same_rows(history, expected, key=("look_at",))


def test_the_split_of_ab_data_is_steady(project):
    health = sorted(
        project.rows("seqab_health", experiment_id="ab_data"), key=lambda r: r["look_at"]
    )
    assert [row["has_time_srm"] for row in health] == [False] * 23
    assert min(row["time_srm_p_value"] for row in health[1:]) > 0.05


@pytest.mark.parametrize("metric", ROUND_CAPS)
def test_cookie_cats_rounds_with_and_without_a_cap(project, cookie_cats, metric):
    rounds = defaultdict(list)
    for row in cookie_cats:
        rounds[row["version"]].append(min(int(row["sum_gamerounds"]), ROUND_CAPS[metric] or np.inf))
    expected = {"metric_id": metric} | default_result(rounds["gate_30"], rounds["gate_40"])
    assert_same_rows(project.rows("seqab_results", metric_id=metric), [expected], ("metric_id",))


def test_cookie_cats_rounds_straight_from_the_file(tmp_path, real_data, cookie_cats):
    players = f"(select *, date '{DAY:%F}' as day from '{real_data / 'cookie_cats.csv'}')"
    rounds = {"source": "players", "aggregation": "sum", "value_column": "sum_gamerounds"}
    project = Project(
        tmp_path,
        seqab_exposures="(select 'gate' as experiment_id, userid as unit_id, version as arm,"
        f" day as exposed_at from {players})",
        seqab_sources={"players": {"from": players, "unit_id": "userid", "event_at": "day"}},
    )
    project.load(
        experiments=[{"experiment_id": "gate", "control_arm": "gate_30"}],
        metrics=[
            rounds | {"metric_id": "capped", "cap_percentile": 0.99},
            rounds | {"metric_id": "median", "quantile": 0.5},
        ],
    ).run("seqab_moments")

    played = np.array([int(row["sum_gamerounds"]) for row in cookie_cats])
    percentile = np.quantile(played[played > 0], 0.99, method="inverted_cdf")
    for arm in ("gate_30", "gate_40"):
        own = played[[row["version"] == arm for row in cookie_cats]]
        capped, median = (
            project.row("seqab_moments", arm=arm, metric_id=x) for x in ("capped", "median")
        )
        assert percentile <= capped["cap"] < 1.005 * percentile
        assert capped["mean"] == pytest.approx(np.minimum(own, capped["cap"]).mean(), rel=1e-9)
        assert median["mean"] == pytest.approx(np.median(own), rel=0.005)


def test_campaign_through_the_daily_counts_recipe(project, campaign):
    def clicks(arm, look_at):
        days = [row for row in campaign if row["arm"] == arm and row["day"] < look_at.date()]
        units, buyers = (sum(row[x] or 0 for row in days) for x in ("new_units", "conversions"))
        return np.arange(units) < buyers

    expected = [
        {"look_at": look_at} | default_result(*(clicks(arm, look_at) for arm in CAMPAIGN_ARMS))
        for look_at in (datetime(2019, 8, day) for day in range(2, 32))
    ]
    history = project.rows("seqab_history", experiment_id="campaign")
    assert_same_rows(history, expected, key=("look_at",))
