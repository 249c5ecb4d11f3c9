"""Arms in sheets, files or columns of their own, their spellings, and their planned weights."""

import gzip
import math
import unicodedata
from collections import Counter

import pandas as pd
import pytest

from seqab.analysis import weights
from seqab.errors import SeqabError
from tests.files.test_formats import workbook, zipped
from tests.support.saved_files import prepare, read, read_bytes, refusal, save

SPENT = {"control": [1, 2, 3, 9], "new page": [4, 5.5, 7]}
STACKED = [(arm, value) for arm, values in SPENT.items() for value in values]
WIDE = [(1, 4), (2, 5.5), (3, 7), (9, "")]
USERS = pd.DataFrame({"arm": ["control", "new"] * 20, "paid": [0, 0, 1, 1] * 10})


def as_csv(values):
    return "id,spend\n" + "".join(f"{value}7,{value}\n" for value in values)


def test_a_sheet_for_each_arm(tmp_path):
    sheets = {arm: [["spend"], *([x] for x in values)] for arm, values in SPENT.items()}
    (path := tmp_path / "test.xlsx").write_bytes(workbook(**sheets, blank=[]))
    assert 'pass arm_from="sheet"' in refusal(path)
    assert prepare(path, arm_from="sheet").cells("exposures", "arm", "spend") == STACKED
    assert read(path, arm_from="sheet", numbers=["spend"]) == STACKED

    path.write_bytes(workbook(**sheets, Notes=[["by", "on"], ["me", "Monday"]]))
    assert 'The sheet "Notes"' in refusal(path, arm_from="sheet")


def test_a_file_for_each_arm(tmp_path):
    control, new = map(as_csv, SPENT.values())
    (folder := tmp_path / "arms").mkdir()
    (folder / "control.csv.gz").write_bytes(gzip.compress(control.encode()))
    (folder / "new page.zip").write_bytes(zipped(**{"export.csv": new}))
    (both := tmp_path / "both.zip").write_bytes(
        zipped(**{"a/control.csv": control, "a/new page.txt": new})
    )
    paths = sorted(folder.iterdir())
    assert 'pass arm_from="file"' in refusal(paths)
    for data in (paths, both):
        assert prepare(data, arm_from="file").cells("exposures", "arm", "spend") == STACKED
    assert [(a, b) for a, _, b in read(folder, arm_from="file", numbers=["spend"])] == STACKED


def test_files_whose_ids_start_again_or_whose_names_are_alike(tmp_path):
    paths = [
        save(tmp_path / f"{arm}.csv", "id,arm,x", [(n, "q", 5) for n in range(30)]) for arm in "AB"
    ]
    assert 'numbers its own rows, pass unit=""' in refusal(paths, arm_from="file")
    assert len(set(prepare(paths, arm_from="file", unit="").cells("exposures", "unit_id"))) == 60
    twin = paths[1].rename(tmp_path / "A.txt")
    assert "Name each after its arm" in refusal([paths[0], twin], arm_from="file")
    assert "give a file for each arm" in refusal(twin, arm_from="file")
    assert "no workbook" in refusal(twin, arm_from="sheet")


def test_exposures_in_two_files_with_events_in_one(tmp_path):
    paths = [save(tmp_path / f"{arm}.csv", "user_id", [(arm + "1",), (arm + "2",)]) for arm in "AB"]
    events = [{"user_id": "B2", "event": "paid"}]
    found = prepare(paths, arm_from="file", events=events)
    assert found.cells("exposures", "arm", "unit_id")[1:3] == [("A", "A2"), ("B", "B1")]


def test_a_column_for_each_arm(tmp_path):
    path = save(tmp_path / "test.csv", "control,new page", WIDE)
    frame = pd.read_csv(path).assign(subject=[1, 2, 3, 4])
    for data in (path, frame):
        assert 'pass arm_from="column"' in refusal(data)
        assert prepare(data, arm_from="column").cells("exposures", "arm", "value") == STACKED
    assert read(path, arm_from="column", numbers=["value"]) == STACKED


def test_a_column_called_treatment_is_no_arm_beside_the_controls():
    frame = pd.DataFrame({"control": [0, 0, 1, 1] * 9, "treatment": [0, 1, 1, 1] * 9})
    assert 'arm_from="column"' in refusal(frame)
    assert 'arm="treatment"' in prepare(frame.assign(control=1 - frame.treatment, x=2)).said


@pytest.mark.parametrize(
    "header",
    [
        "control_visitors,control_orders,new_visitors,new_orders",
        "visitors (control),orders (control),visitors (new),orders (new)",
        "control visitors,control orders paid,new visitors,new orders paid",
    ],
)
def test_totals_with_columns_for_each_arm(tmp_path, header):
    rows = [("2026-03-02", 100, 5, 110, 9), ("2026-03-03", 90, 4, 80, 7)]
    path = save(tmp_path / "test.csv", f"date,{header}", rows)
    assert "seems to hold totals" in refusal(path, arm_from="column")
    found = prepare(path, arm_from="column", units="visitors")
    assert found.last_totals == {"control": (190, 9), "new": (190, 16)}


def test_a_summary_with_a_column_for_each_arm_and_a_row_for_each_count(tmp_path):
    rows = [("Visitors", "1,000", 990), ("Orders", 50, 80), ("Rate", "5%", "8.1%")]
    path = save(tmp_path / "test.csv", "measure,gate_30,gate_40", rows)
    found = prepare(path, arm_from="column", units="visitors", control="gate_30")
    assert found.metrics == ["Orders"]
    assert found.last_totals == {"gate_30": (1000, 50), "gate_40": (990, 80)}


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"arm_from": "sheet"}, "is a frame, so it has no sheets"),
        ({"arm_from": "column"}, 'it has only "paid" with numbers'),
        ({"arm_from": "row"}, 'one of "sheet", "file", "column"'),
        ({"arm_from": "column", "arm": "arm"}, "Pass one"),
        ({"arm_from": "sheet", "sheet": "a"}, "no use for `sheet=`"),
        ({"weights": "control=1,new=1"}, "Use a dict"),
        ({"weights": {}}, "at least two arms"),
        ({"weights": {"control": 0, "new": 1}}, "at least two arms"),
        ({"weights": {"control": -1, "new": 1}}, 'gives "control" the weight -1'),
        ({"weights": {"control": math.nan, "new": 1}}, "Use a number from 0 up"),
        ({"weights": {"control": True, "new": "1"}}, "the weight True"),
        ({"weights": {"control": 1, "old": 1}}, 'names "old", but the arms are "control", "new"'),
        ({"weights": {"control": 1, "new": 1, "NEW": 1}}, 'names "new" twice'),
        ({"min_units": 1}, "a whole number from 2 up"),
        ({"min_units": 20.5}, "a whole number from 2 up"),
        ({"encoding": "base64"}, "the name of an encoding"),
    ],
)
def test_a_wrong_keyword(keywords, phrase):
    assert phrase in refusal(USERS, **keywords)


def test_columns_whose_names_do_not_show_the_arm():
    frame = pd.DataFrame(dict.fromkeys(["red x1", "red x2", "blue x1", "blue x2"], (3, 8)))
    assert "which part of a name is the arm" in refusal(frame, arm_from="column")


def test_each_experiment_gets_the_weights_of_its_arms():
    frame = pd.DataFrame({"experiment": [*"xxyy"], "arm": [0, 1, 0, 2], "paid": 1})
    assert 'no weight for "2"' in refusal(frame, unit="", weights={0: 1, 1: 1})
    found = prepare(frame, unit="", weights={0: 0.5, 1: 0.25, 2: 3})
    rows = sorted(found.cells("arms", "experiment_id", "arm", "weight"))
    assert rows == [("x", "0", 0.5), ("x", "1", 0.25), ("y", "0", 0.5), ("y", "2", 3)]


def test_weights_as_the_command_takes_them():
    assert weights.parse("control=60,new=40") == [("control", 60), ("new", 40)]
    assert weights.parse(" a, b = 12.5% , n=2=1/4,") == [("a, b", 12.5), ("n=2", 0.25)]
    for text in ("60,40", "", "a=1,b", "a:1,b:1"):
        with pytest.raises(SeqabError, match="as in --weights control=60,new=40"):
            weights.parse(text)


def test_two_spellings_of_an_accent_are_one_text(tmp_path):
    composed, separate = (unicodedata.normalize(form, "contrôle") for form in ("NFC", "NFD"))
    spellings = [composed, separate, f" {separate}", "new"]
    rows = [(f"{spellings[n % 2]}{n}", spellings[n % 4], spellings[n % 2], 1) for n in range(40)]
    path = save(tmp_path / "test.csv", f"id,arm,{separate},paid", rows)
    frame = pd.read_csv(path, dtype={"arm": "category"})
    for data in (path, frame):
        found = prepare(data, control=separate, segments=composed, weights={separate: 3, "new": 1})
        cells = Counter(found.cells("exposures", "arm", separate))
        assert cells == {(composed, composed): 30, ("new", composed): 10}
    assert read_bytes(tmp_path, f"id,arm\n{separate},{separate}\n") == [(composed, composed)]


@pytest.mark.parametrize(
    "name", ["experimental_group", "Study Arm", "testgruppe", "grupo_experimental", "variant_label"]
)
def test_other_names_for_the_arms(name):
    frame = pd.DataFrame({"age_group": [*"xxyy"] * 5, name: [*"AB"] * 10, "paid": 1})
    assert f'Guessed arm="{name}"' in prepare(frame).said


def test_a_usual_name_for_the_arms_still_wins():
    frame = pd.DataFrame({"split": [*"xxyy"] * 5, "variant": [*"AB"] * 10, "paid": 1})
    assert 'Guessed arm="variant"' in prepare(frame).said


@pytest.mark.parametrize(
    ("column", "arms"),
    [
        ("page", ["control", *(f"idea {n}" for n in range(15))]),
        ("experimental_group", [*"ABCDEFGHIJKLMNOP"]),
        ("arm", [*map(str, range(100))]),
    ],
)
def test_many_arms_with_a_row_each(column, arms):
    frame = pd.DataFrame({column: arms, "visitors": 1000, "orders": 50})
    assert "seems to hold totals" in refusal(frame)
    found = prepare(frame, units="visitors")
    assert found.last_totals == dict.fromkeys(arms, (1000, 50))
    assert found.cells("experiments", "control_arm") == [(arms[0],)]
