"""`seqab analyze` from files to its last line."""

import csv
import json
import os
import pty
import random
import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter
from scipy.stats import ttest_ind_from_stats

from tests.support.command import CJK, SCRIPT, code_blocks, dbt, read_until_closed, seqab
from tests.support.compare import assert_same_rows
from tests.support.project import run
from tests.support.random_shop import HOUR, START

pytestmark = pytest.mark.slow

NASTY = "it's \"{{ x }}\" {% raw %} \\ ${y} '); --"


def analyze(folder, *arguments):
    """The results, and all else that it prints. It must leave no temporary file."""
    (scratch := folder / "scratch").mkdir(exist_ok=True)
    command = ["sh", "-c", '"$@" > results.json', "sh", Path(sys.executable).with_name("seqab")]
    settings = {"TMPDIR": str(scratch), "DBT_TARGET": "of_another_project"}
    printed = run([*command, "analyze", "--json", *arguments], folder, **settings).stdout
    assert list(scratch.iterdir()) == []
    return json.loads((folder / "results.json").read_text()), printed


def only(rows, **equal_to):
    (row,) = (row for row in rows if all(row[name] == equal_to[name] for name in equal_to))
    return row


def write(path, rows, encoding="utf-8", **options):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, **options).writerows(rows)
    return path


def test_cookie_cats(tmp_path, real_data):
    rows, printed = analyze(tmp_path, real_data / "cookie_cats.csv", "--control", "gate_30")
    expected = {
        "control_mean": 8502 / 44700,
        "mean": 8279 / 45489,
        "effect_lower": -0.0168127893,
        "effect_upper": 0.000410192642,
        "lift_lower": -0.0864318817,
        "lift_upper": 0.00220792002,
        "p_value": 0.0832367474,
    }
    row = only(rows, metric_id="retention_7")
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-8)
    assert "--final reads it once" in printed
    assert printed.splitlines()[-1].startswith("Keep testing gate_40")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["results.json", "scratch"]
    # The manual shows the end of this.
    assert all(line in printed for line in code_blocks("docs/files.md", "text")[0].splitlines())


def test_ab_data_with_no_option(tmp_path, real_data):
    (row,), printed = analyze(tmp_path, real_data / "ab_data.csv.zip")
    assert (row["control_units"], row["units"]) == (144_300, 144_389)
    assert (row["control_mean"], row["mean"]) == pytest.approx((17468 / 144_300, 17268 / 144_389))
    assert row["look_at"] == "2017-01-25T00:00:00"
    assert "1895 units" in printed


def test_totals_read_once(tmp_path):
    days = [
        ("13.03.2026", "1.200", "120", "1.100", "150"),
        ("14.03.2026", "900", "80", "950", "99"),
    ]
    files = [
        write(
            tmp_path / f"{arm}.csv",
            [("Day", "Group", "Visitors", NASTY), *((d[0], arm, *d[i : i + 2]) for d in days)],
            "utf-16",
            delimiter=";",
        )
        for arm, i in [("control", 1), ("new", 3)]
    ]
    options = ["--units", "visitors", "--final", "--alpha", "0.1"]
    assert (
        '--decimal "point" or --decimal "comma"'
        in seqab("analyze", *files, *options, check=False).stdout
    )
    (row,), printed = analyze(tmp_path, *files, *options, "--decimal", "comma")

    arms = [
        (k / n, (k / n * (1 - k / n) * n / (n - 1)) ** 0.5, n)
        for n, k in [(2100, 200), (2050, 249)]
    ]
    assert row["p_value"] == pytest.approx(ttest_ind_from_stats(*arms[0], *arms[1], False).pvalue)
    assert (row["metric_id"], row["method"], row["alpha"]) == (NASTY, "fixed_horizon", 0.1)
    assert printed.splitlines()[-1].startswith("Ship new")


def test_repeated_rows_and_awkward_names_in_a_kept_project(tmp_path):
    rng = random.Random(0)
    visits = [
        (
            unit,
            [NASTY, CJK][unit % 2],
            START + (unit + again) * HOUR,
            SCRIPT,
            rng.choice(["yes", "no", "no"]),
            rng.randrange(2000) / 8,
        )
        for unit in range(400)
        for again in range(1 + unit % 3)
    ]
    path = tmp_path / "{{ 'a' }} [1]*.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "d/m/yy"}) as book:
        sheet = book.add_worksheet()
        header = ("User ID", "Variant", "When", "{{ 7 * 7 }}", NASTY, "unit_id")
        for number, cells in enumerate([header, *visits, (400, "NA", START, "", "no", 1)]):
            sheet.write_row(number, 0, cells)
    rows, printed = analyze(
        tmp_path,
        path,
        *("--control", NASTY, "--segment", "{{ 7 * 7 }}", "--planned-days", "28"),
        *("--metric", NASTY, "--metric", "UNIT_ID", "--lower-is-better", "unit_id"),
        *("--project", "kept", "--out", "report.html"),
    )

    treated = [visit for visit in visits if visit[1] == CJK]
    converted, summed = (only(rows, metric_id=x, segment="all") for x in (NASTY, "unit_id"))
    assert converted["mean"] == pytest.approx(len({v[0] for v in treated if v[4] == "yes"}) / 200)
    assert summed["mean"] == pytest.approx(sum(visit[5] for visit in treated) / 200)
    assert (summed["experiment_id"], summed["control_arm"]) == (path.stem, NASTY)
    assert (summed["higher_is_better"], summed["plan_ends_at"]) == (False, "2026-03-30T00:00:00")
    assert only(rows, metric_id=NASTY, segment="{{ 7 * 7 }}")["segment_value"] == SCRIPT
    assert "warning: 1 exposures" in printed
    assert "Lift by metric" in (tmp_path / "report.html").read_text()

    kept = tmp_path / "kept"
    assert "already exists" in seqab("analyze", path, "--project", kept, check=False).stdout
    path.unlink()
    dbt(kept, "build")
    rebuilt = json.loads(seqab("results", kept / "results.duckdb", "--json").stdout)
    assert_same_rows(rebuilt, rows)
    texts = [file.read_text() for file in [*kept.glob("*.yml"), *kept.glob("models/*")]]
    assert not [text for text in texts if str(tmp_path) in text]


def shop_rows():
    """Of the 240 orders, 20 have an id with a leading zero and 10 are called Order."""
    exposures = [("e", f"{unit}.0", "AB"[unit % 2], "14.03.2026 09:00") for unit in range(400)]
    events = [
        (
            f"0{unit}" if unit < 20 else f" {unit}",
            "Order" if unit >= 230 else "order ",
            "3/14/2026 9:30 AM",
            "1 744,50 €",
        )
        for unit in range(240)
    ]
    return (
        [("experiment_id", "unit_id", "arm", "exposed_at"), *exposures],
        [("unit_id", "event_name", "event_at", "event_value"), *events],
    )


def assert_near_misses(printed):
    assert "20 events are left out, because their unit_id matches" in printed
    assert '"order" in 230 events, but 10 more have it in another letter case' in printed


def test_exposures_with_events(tmp_path):
    exposures, events = (write(tmp_path / f"{i}.csv", rows) for i, rows in enumerate(shop_rows()))
    rows, printed = analyze(tmp_path, exposures, "--events", events)
    assert {row["metric_id"]: row["mean"] for row in rows} == pytest.approx(
        {"order": 0.525, "order_sum": 0.525 * 1744.5, "Order": 0.025, "Order_sum": 0.025 * 1744.5}
    )
    assert_near_misses(printed)


def test_the_starter_reads_files_in_the_same_way(tmp_path):
    seqab("init", tmp_path)
    exposures, events = shop_rows()
    write(tmp_path / "data" / "exposures.csv", [["My test"], *exposures], "utf-16", delimiter="\t")
    write(tmp_path / "data" / "events.txt", events, "cp1252", delimiter=";")
    model = tmp_path / "models" / "experiments.sql"
    model.write_text(model.read_text().replace("'landing_page', 'control'", "'e', 'A'"))
    dbt(tmp_path, "deps")
    with pytest.raises(AssertionError, match="Remove the one that you have replaced"):
        dbt(tmp_path, "run", "--select", "events")

    (tmp_path / "data" / "events.csv").unlink()
    dbt(tmp_path, "build")
    assert_near_misses((tmp_path / "output.txt").read_text())
    rows = json.loads(seqab("results", tmp_path / "results.duckdb", "--json").stdout)
    assert [row["mean"] for row in rows] == pytest.approx([0.525, 0.525 * 1744.5])


SLOWLY = """
import time
from seqab.analysis import steps
from seqab_cli import main, progress

progress._QUIET_SECONDS = %s
count = steps._counting
steps._counting = lambda report: count(lambda share: (report(share), time.sleep(0.01)))
main.main()
"""


@pytest.mark.parametrize("quiet_seconds", [0, 600])
def test_a_terminal_gets_a_progress_bar_once_work_takes_long(tmp_path, quiet_seconds):
    path = write(tmp_path / "test.csv", [("arm", "paid"), *[("A", 0), ("B", 1)] * 100])
    reader, writer = pty.openpty()
    command = [sys.executable, "-c", SLOWLY % quiet_seconds, "analyze", path]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=writer, env=environment) as done:
        os.close(writer)
        screen = read_until_closed(reader)
        printed = done.stdout.read().decode()
    assert ("Computing" in screen, "━" in screen) == (quiet_seconds == 0,) * 2
    assert printed == seqab("analyze", path).stdout
