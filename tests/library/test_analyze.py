"""`seqab.analyze` on frames as people have them. pandas computes what is expected."""

import inspect
import math
from datetime import UTC, datetime, timedelta

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import seqab
from seqab_cli.main import cli
from tests.support.command import SCRIPT, dbt
from tests.support.command import seqab as command
from tests.support.compare import assert_same_rows

USERS = seqab.example(2000, kind="pandas")
METRICS = ["converted", "revenue"]


def rows_of(frame):
    return pa.table(frame).to_pylist()


def assert_means(result, users=USERS, names=METRICS):
    """Each arm's size and means at every look, by a plain group-by."""
    expected = [
        {"metric_id": name, "arm": arm, "look_at": look.to_pydatetime(), "units": len(seen)}
        | {"mean": seen[column].astype(float).fillna(0).mean()}
        for look in pd.date_range("2026-03-03", "2026-03-16")
        for arm, seen in users[users.exposed_at < look].groupby("variant")
        for name, column in zip(names, METRICS, strict=True)
    ]
    found = [row for row in rows_of(result.moments) if row["segment"] == "all"]
    assert_same_rows(found, expected, ("metric_id", "arm", "look_at"))


KINDS = {
    "pandas": (lambda frame: frame, pd.DataFrame),
    "polars": (pl.from_pandas, pl.DataFrame),
    "lazy polars": (lambda frame: pl.from_pandas(frame).lazy(), pl.DataFrame),
    "arrow": (pa.table, pa.Table),
    "duckdb": (lambda frame: duckdb.connect().from_arrow(pa.table(frame)), pa.Table),
    "batches": (lambda frame: pa.table(frame).to_reader(), pa.Table),
    "dicts": (lambda frame: frame.to_dict("records"), pa.Table),
}


@pytest.mark.parametrize(("convert", "returned"), KINDS.values(), ids=KINDS)
def test_tables_come_back_as_the_kind_that_went_in(convert, returned):
    result = seqab.analyze(convert(USERS))
    assert type(result.results) is returned
    assert_means(result)


@pytest.mark.slow
def test_cookie_cats_is_the_same_from_every_kind_of_input_and_through_dbt(real_data, tmp_path):
    path = real_data / "cookie_cats.csv"
    from_path = rows_of(seqab.analyze(path, control="gate_30", project=tmp_path / "kept").results)
    # From the data's README.
    assert from_path[1]["p_value"] == pytest.approx(0.0832367474, rel=1e-8)
    for frame in (pd.read_csv(path), pl.read_csv(path), duckdb.read_csv(path).to_arrow_table()):
        rows = rows_of(seqab.analyze(frame, control="gate_30").results)
        assert_same_rows(rows, [row | {"experiment_id": "experiment"} for row in from_path])

    (tmp_path / "kept" / "results.duckdb").unlink()
    dbt(tmp_path / "kept", "run")
    with duckdb.connect(tmp_path / "kept" / "results.duckdb") as connection:
        assert_same_rows(rows_of(connection.table("seqab_results")), from_path)


def with_gaps(values, missing):
    return values.astype(object).where(values != 0, missing)


SHAPES = {
    "categoricals": lambda x: x.astype(
        {"variant": pd.CategoricalDtype(["unused", "new_page", "control"])}
        | dict.fromkeys(["user_id", "converted", "revenue"], "category")
    ),
    "nullable types": lambda x: x.assign(
        user_id=x.user_id.astype("Int64"),
        converted=with_gaps(x.converted, pd.NA).astype("Int8"),
        revenue=with_gaps(x.revenue, pd.NA).astype("Float64"),
    ),
    "NaN": lambda x: x.assign(
        user_id=x.user_id.astype(float),
        converted=with_gaps(x.converted, math.nan),
        revenue=x.revenue.replace(0, math.nan),
    ),
    "NaN in polars": lambda x: pl.from_pandas(
        x.replace({"revenue": {0: math.nan}}), nan_to_null=False
    ),
    "Arrow's types": lambda x: x.convert_dtypes(dtype_backend="pyarrow"),
    "sparse": lambda x: x.astype({"revenue": pd.SparseDtype(float, 0)}),
    "a time in the index": lambda x: x.set_index("exposed_at"),
    "a nameless time in the index": lambda x: x.set_index("exposed_at").rename_axis(None),
    "an index that repeats a column": lambda x: x.set_index("user_id", drop=False),
    "row numbers that repeat": lambda x: pd.concat(
        arm.reset_index(drop=True) for _, arm in x.drop(columns="user_id").groupby("variant")
    ),
    "a zone": lambda x: x.assign(
        exposed_at=x.exposed_at.dt.tz_localize(UTC).dt.tz_convert("Asia/Kathmandu")
    ),
    "the day's last nanosecond": lambda x: x.assign(
        exposed_at=x.exposed_at.dt.floor("D").dt.as_unit("ns") + pd.Timedelta(86400 * 10**9 - 1)
    ),
    "periods": lambda x: x.assign(exposed_at=x.exposed_at.dt.to_period("D")),
    "dates": lambda x: x.assign(exposed_at=x.exposed_at.dt.date),
    "seconds since 1970": lambda x: x.assign(exposed_at=x.exposed_at.dt.as_unit("s").astype(int)),
    "all text": lambda x: x.astype(str).assign(variant=" " + x.variant + "\xa0"),
    "mixed objects": lambda x: x.assign(
        user_id=[unit if unit % 2 else f"u{unit}" for unit in x.user_id],
        revenue=[value or "0" for value in x.revenue],
    ),
    "columns of no use": lambda x: x.assign(
        band=pd.cut(x.revenue, 3),
        tags=[["a"]] * len(x),
        nothing=None,
        waited=pd.Timedelta(hours=1),
        phase=1j,
    ),
    "padded and empty names": lambda x: x.rename(columns={"revenue": " revenue\n"}).assign(
        **{"": 1}
    ),
    "a row of totals": lambda x: pd.concat(
        [x, pd.DataFrame({"variant": ["Total"], "revenue": [x.revenue.sum()]})]
    )[["variant", "exposed_at", *METRICS]],
    "polars' own types": lambda x: pl.from_pandas(x).cast(
        {"variant": pl.Enum(["new_page", "control"]), "country": pl.Categorical}
        | {
            "user_id": pl.UInt64,
            "revenue": pl.Decimal(10, 2),
            "exposed_at": pl.Datetime("ns", "UTC"),
        }
    ),
}


@pytest.mark.parametrize("reshape", SHAPES.values(), ids=SHAPES)
def test_a_frame_as_people_have_it(reshape):
    frame = reshape(USERS)
    before = frame.clone() if isinstance(frame, pl.DataFrame) else frame.copy()
    result = seqab.analyze(frame)
    assert_means(result)
    assert {row["code"] for row in rows_of(result.diagnostics)} <= {"null_values"}
    assert frame.equals(before)


def test_an_id_in_the_index_keeps_a_units_rows_together():
    halves = USERS.assign(revenue=USERS.revenue / 2)
    assert_means(seqab.analyze(pd.concat([halves, halves]).set_index(["country", "user_id"])))


@pytest.mark.slow
def test_awkward_names_stay_text_here_and_in_a_kept_project(tmp_path):
    names = ["did it.convert?", "{{ 7 * 7 }} 'a' \"b\" {% x"]
    frame = USERS.rename(columns=dict(zip(METRICS, names, strict=True)) | {"country": SCRIPT})
    result = seqab.analyze(frame, segments=SCRIPT, planned_days=14, project=tmp_path / "kept")
    assert_means(result, names=names)
    assert set(result.results.segment) == {"all", SCRIPT}
    assert "<b>" not in result._repr_html_()

    assert "new_page" in command("results", tmp_path / "kept" / "results.duckdb").stdout
    dbt(tmp_path / "kept", "run")
    with duckdb.connect(tmp_path / "kept" / "results.duckdb") as connection:
        assert_same_rows(rows_of(connection.table("seqab_history")), rows_of(result.history))


@pytest.mark.parametrize(
    ("values", "control"), [((0, 1), 1), ((0.0, 1.0), 1.0), ((False, True), True)]
)
def test_arms_and_columns_that_are_not_called_by_text(values, control):
    frame = pd.DataFrame({0: np.tile(values, 200), 1: np.arange(400.0) / 8})
    (row,) = rows_of(seqab.analyze(frame, arm=0, control=np.array([control])[0], metrics=1).results)
    assert (row["control_mean"], row["mean"]) == pytest.approx((200 / 8, 199 / 8))


def test_dates_among_times_keep_their_time_of_day():
    noon = datetime(2026, 3, 2, 12)
    exposures = [
        {"user": n, "arm": "AB"[n % 2], "at": noon if n else noon.date()} for n in range(40)
    ]
    events = [{"user": n, "event": "paid", "at": noon - timedelta(hours=1)} for n in range(40)]
    (row,) = rows_of(seqab.analyze(exposures, events=events).results)
    assert (row["control_mean"], row["mean"]) == (1 / 20, 0)


def test_events_and_totals():
    orders = USERS[USERS.converted].rename(columns={"exposed_at": "paid_at"})
    exposures, events = USERS.drop(columns=METRICS), orders[["user_id", "paid_at", "revenue"]]
    assert_means(seqab.analyze(exposures, events=events), names=["event", "event_sum"])

    days = USERS.groupby([USERS.exposed_at.dt.date, "variant"]).agg({"converted": ["size", "sum"]})
    (row,) = rows_of(seqab.analyze(days, units="converted_size").results)
    expected = USERS.groupby("variant").converted.mean()
    assert (row["control_mean"], row["mean"]) == pytest.approx(tuple(expected))


def test_it_prints_what_the_command_prints_but_names_keywords(tmp_path):
    USERS.to_csv(path := tmp_path / "test.csv", index=False)
    printed = command("analyze", path, "--segment", "country", "--alpha", "0.001").stdout
    for flag in ("arm", "control", "time", "unit"):
        printed = printed.replace(f"--{flag} ", f"{flag}=")
    printed = printed.replace("--lower-is-better", "`lower_is_better=`")
    result = seqab.analyze(str(path), segments=["country"], alpha=0.001)
    assert f"{result}\n" == printed.replace("--final", "final=True")


def test_every_option_of_the_command_is_a_keyword():
    options = {parameter.name for parameter in cli.commands["analyze"].params}
    keywords = set(inspect.signature(seqab.analyze).parameters)
    assert keywords == options - {"files", "as_json"} | {"data"}


@pytest.mark.parametrize(
    ("data", "keywords", "phrase"),
    [
        (USERS, {"metric": "revenue"}, "no keyword `metric=`. Did you mean `metrics=`?"),
        (
            USERS,
            {"metrics": ["sales"]},
            '`metrics=` is "sales", but `data` has no such column. It has',
        ),
        (USERS, {"control": "old"}, 'the arms are "control", "new_page"'),
        (USERS.replace({"control": "old"}), {}, "Name it with `control=`."),
        (USERS, {"lower_is_better": True}, "Use a list of names"),
        (USERS, {"arm": ["variant"]}, "Use one name"),
        (USERS, {"alpha": 5}, "`alpha=` is 5. Use a number between 0 and 1"),
        (USERS, {"alpha": math.nan}, "between 0 and 1"),
        (USERS, {"planned_days": "two weeks"}, "Use a number above 0"),
        (USERS, {"planned_days": 14, "final": True}, "final=True reads the test once"),
        (USERS, {"final": "no"}, "Use True or False"),
        (USERS, {"dates": "ymd"}, 'Use one of "dmy", "mdy"'),
        (USERS, {"event_name": "x"}, "name columns of the `events=` table"),
        (USERS, {"out": "page.txt"}, "ends in .html"),
        (USERS, {"project": 5}, "Use a path"),
        (USERS, {"project": "."}, "already exists"),
        (USERS.assign(exposed_at="02.03.2026"), {}, 'Pass dates="dmy" or dates="mdy".'),
        (USERS[:0], {}, "`data` is empty. Check the query or filter"),
        (pl.DataFrame(), {}, "`data` is empty"),
        ([], {}, "`data` is empty"),
        (USERS, {"events": USERS[:0]}, "`events` is empty"),
        (USERS.assign(Revenue=1), {}, 'one name, in any letter case: "revenue", "Revenue"'),
        (USERS.assign(user_id=USERS.user_id + 2.0**53), {}, "floats, which have lost their last"),
        (USERS.assign(user_id=(USERS.user_id + 2**24).astype("float32")), {}, "as integers or"),
        (pl.LazyFrame({"a": [1]}).select("b"), {}, "`data` cannot be read: unable to find column"),
        (USERS.revenue, {}, "`data` is a Series. Give a pandas or polars frame"),
        (None, {}, "`data` is a NoneType"),
        ([USERS, USERS], {}, "`data` is a list"),
        ("no such.csv", {}, "there is no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_call_names_its_cause_and_its_fix(data, keywords, phrase):
    with pytest.raises(seqab.SeqabError) as refusal:
        seqab.analyze(data, **keywords)
    assert phrase in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_a_setting_cannot_be_passed_by_position():
    with pytest.raises(seqab.SeqabError, match="Pass each setting by its keyword"):
        seqab.analyze(USERS, "variant")
