"""The options of `seqab analyze` that settle what a file leaves open, through to the decision."""

import json
import os
import signal
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import duckdb
import pytest
from scipy.stats import chisquare, ttest_ind

import seqab as library
from seqab.errors import SeqabError
from seqab.outputs import check_writable
from tests.files.test_workbooks import xlsx
from tests.support.command import dbt, seqab
from tests.support.compare import assert_same_rows
from tests.support.saved_files import save

PAID = {"control": [1] * 12 + [0] * 48, "new": [1] * 48 + [0] * 12}


def small_test(step=1):
    return [{"arm": arm, "paid": paid} for arm in PAID for paid in PAID[arm][::step]]


def test_a_small_finished_test():
    result = library.analyze(small_test(), final=True)
    (row,) = result.results.to_pylist()
    assert row["p_value"] == pytest.approx(
        ttest_ind(*PAID.values(), equal_var=False).pvalue, rel=1e-9, abs=0
    )
    assert str(result).splitlines()[-1].startswith("Ship new")

    result = library.analyze(small_test(4), final=True)
    assert result.results["verdict"].to_pylist() == ["too_early"]
    assert "An arm has 15 units, and a verdict needs 20. `min_units=` sets" in str(result)


def test_flags_reach_the_decision(tmp_path):
    rows = zip(PAID["control"][::4], PAID["new"][::4], strict=True)
    path = save(tmp_path / "test.csv", "control,większy", rows, "cp1250")
    options = ["--arm-from", "column", "--encoding", "cp1250", "--final", "--min-units", "15"]
    printed = seqab("analyze", path, *options, "--weights", "control=1, większy=1").stdout
    assert printed.splitlines()[-1].startswith("Ship większy")


def test_weights_judge_the_split():
    rows = [{"arm": "control", "paid": n % 9 == 0} for n in range(4998)]
    rows += [{"arm": "new", "paid": n % 5 == 0} for n in range(3002)]
    assert chisquare([4998, 3002], [4800, 3200]).pvalue < 1e-5
    assert chisquare([4998, 3002], [5000, 3000]).pvalue > 0.9
    for weights, decision in [((60, 40), "invalid"), ((5, 3), "ship")]:
        result = library.analyze(rows, weights=dict(zip(PAID, weights, strict=True)))
        assert result.decisions["decision"].to_pylist() == [decision]


def test_errors_in_a_third_of_an_arms_cells_give_no_result_for_their_metric(tmp_path):
    rows = [["arm", "spend", "paid", "clicked", "few_errors"]]
    for n in range(600):
        is_broken, arm = n % 6 == 1, "AB"[n % 2]
        spend, paid = ("#DIV/0!", "#N/A") if is_broken else (10 + n % 7, n % 4 < 2)
        rows.append([arm, spend, paid, "=" if is_broken else 1, "#N/A" if n == 1 else n % 4 < 2])
    (path := tmp_path / "test.xlsx").write_bytes(xlsx(data=rows))
    result = library.analyze(path)
    errors = [row for row in result.diagnostics.to_pylist() if row["severity"] == "error"]
    assert sorted(row["metric_id"] for row in errors) == ["clicked", "paid", "spend"]
    assert '"#DIV/0!"' in str(result)
    assert "Roll back" not in str(result)
    (row,) = result.results.to_pylist()
    assert (row["metric_id"], row["mean"]) == ("few_errors", pytest.approx(149 / 300))


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        (["--weights", "control=sixty,new=40"], """gives "control" the weight 'sixty'"""),
        (["--encoding", "klingon"], '--encoding is "klingon"'),
        (["--cumulative"], "--cumulative is for totals"),
        (["--out", "{}/report.html"], "which cannot be written: {} is not a folder"),
        (["--project", "{}/kept"], "--project is {}/kept, which cannot be written"),
    ],
)
def test_a_wrong_flag_stops_it_before_any_work(tmp_path, options, phrase):
    path = save(tmp_path / "test.csv", "arm,paid", [])
    printed = seqab("analyze", path, *(x.format(path) for x in options), check=False).stdout
    assert phrase.format(path) in printed
    assert "Reading" not in printed


def test_a_folder_that_cannot_be_written(tmp_path):
    (closed := tmp_path / "closed").mkdir(0o500)
    (tmp_path / "folder.html").mkdir()
    # Only the system's own folders stop root.
    closed = Path("/proc") if os.geteuid() == 0 else closed
    for path in (closed / "a.html", closed / "new" / "a.html", tmp_path / "folder.html"):
        with pytest.raises(SeqabError, match="cannot be written"):
            library.analyze(small_test(), out=path)

    (old := tmp_path / "old.html").write_text("kept")
    before = sorted(tmp_path.iterdir())
    for path in (old, tmp_path / "new" / "a.html"):
        check_writable(path, "--out")
    assert (sorted(tmp_path.iterdir()), old.read_text()) == (before, "kept")


@pytest.mark.slow
def test_sigterm_leaves_nothing_of_the_command(tmp_path):
    path = save(tmp_path / "test.csv", "arm,paid", [("A", 0), ("B", 1)] * 500_000)
    (scratch := tmp_path / "scratch").mkdir()
    command = [Path(sys.executable).with_name("seqab"), "analyze", path]
    environment = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as process:
        assert any(line.startswith(b"Guessed") for line in process.stdout)
        assert list(scratch.iterdir())
        process.terminate()
    assert (process.returncode, list(scratch.iterdir())) == (-signal.SIGTERM, [])


@pytest.mark.slow
def test_a_kept_project_has_the_options_and_runs_from_another_folder(tmp_path):
    arms = {"control": (600, 30), "it's {{ new }}": (400, 30)}
    paths = [
        save(
            tmp_path / f"{arm}.csv",
            "day,miasto,visitors,orders",
            [
                (date(2026, 3, 1) + timedelta(days=day), city, visitors * day, orders * day)
                for day in range(1, 8)
                for city in ("większe", "małe")
            ],
            "cp1250",
        )
        for arm, (visitors, orders) in arms.items()
    ]
    kept, weights = tmp_path / "kept", ",".join(f"{arm}={n}" for arm, (n, _) in arms.items())
    options = ["--arm-from", "file", "--units", "visitors", "--cumulative", "--segment", "miasto"]
    options += ["--encoding", "cp1250", "--weights", weights, "--min-units", "7"]
    seqab("analyze", *paths, *options, "--project", kept)
    rows = json.loads(seqab("results", kept / "results.duckdb", "--json").stdout)
    units = {row["segment_value"]: (row["control_units"], row["units"]) for row in rows}
    assert units == {"all": (8400, 5600), "większe": (4200, 2800), "małe": (4200, 2800)}

    # A file of the same name where dbt starts must not be read, but one that is only there is.
    (elsewhere := tmp_path / "elsewhere" / "data").mkdir(parents=True)
    save(elsewhere / "totals.csv", "a,b", [("wrong", "file")])
    save(elsewhere / "extra.csv", "a,b", [("only", "here")])
    (kept / "models" / "extra.sql").write_text("from {{ seqab.read_files('data/extra') }}")
    dbt(elsewhere.parent, "run", "--project-dir", "../kept", "--profiles-dir", "../kept")
    built = elsewhere.parent / "results.duckdb"
    assert_same_rows(json.loads(seqab("results", built, "--json").stdout), rows)
    with duckdb.connect(built) as connection:
        assert connection.table("extra").fetchall() == [("only", "here")]
        expected = [("control", 600), ("it's {{ new }}", 400)]
        assert sorted(connection.sql("select arm, weight from arms").fetchall()) == expected
    assert len(list((kept / "target" / "seqab_files").rglob("*.parquet"))) == 2
    assert not (elsewhere.parent / "target").exists()

    dbt(kept / "models", "run", "--select", "totals", "--profiles-dir", kept, "--target-path", "t")
    assert list((kept / "t" / "seqab_files").rglob("*.parquet"))
