"""`seqab.run` on frames and files, against the literal recomputation."""

import math

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import seqab
from seqab.runner import package
from tests.support import literal_history, literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.random_shop import AS_OF, START, event

EXPOSURES, EVENTS = random_shop.generate(seed=2, units=60)
SOURCE_ROWS = wide_shop.generate(seed=2, units=60)
METRICS = [
    wide_shop.BY_ID[name]
    for name in ("revenue", "large_orders", "small_events", "pages", "emails", "browsed", "carted")
]


def as_csv(folder, name, rows):
    pd.DataFrame(rows).to_csv(folder / f"{name}.csv", index=False, sep=";", decimal=",")
    return folder / f"{name}.csv"


def as_parquet(folder, name, rows):
    pq.write_table(pa.Table.from_pylist(rows), folder / f"{name}.parquet")
    return str(folder / f"{name}.parquet")


FORMS = {
    "pandas": (lambda folder, name, rows: pd.DataFrame(rows), pd.DataFrame),
    "polars": (lambda folder, name, rows: pl.from_arrow(pa.Table.from_pylist(rows)), pl.DataFrame),
    "dicts": (lambda folder, name, rows: rows, pa.Table),
    "csv": (as_csv, pa.Table),
    "parquet": (as_parquet, pa.Table),
}


@pytest.mark.parametrize(("form", "returned"), FORMS.values(), ids=FORMS)
def test_every_form_of_input_gives_the_literal_history(tmp_path, form, returned):
    sources = {}
    for name, settings in wide_shop.SOURCES.items():
        rows = [wide_shop.as_written(row) for row in SOURCE_ROWS if row["source"] == name]
        sources[name] = settings | {"from": form(tmp_path, name, rows)}
    result = seqab.run(
        experiments=pd.DataFrame(wide_shop.EXPERIMENTS)
        if returned is pd.DataFrame
        else wide_shop.EXPERIMENTS,
        metrics=METRICS,
        exposures=form(tmp_path, "exposures", EXPOSURES),
        events=form(tmp_path, "events", EVENTS),
        sources=sources,
        segments=("country",),
        as_of=AS_OF,
        arms=None,
    )
    assert type(result.history) is returned
    inputs = (wide_shop.EXPERIMENTS, METRICS, EXPOSURES, EVENTS + SOURCE_ROWS, AS_OF, ["country"])
    moments = list(literal_moments.moments(*inputs))
    history = literal_history.history(wide_shop.EXPERIMENTS, METRICS, moments)
    assert_same_rows(pa.table(result.history).to_pylist(), history)


SMALL = {
    "experiments": [{"experiment_id": "e", "control_arm": "a"}],
    "metrics": [{"metric_id": "order"}],
    "exposures": [
        {"experiment_id": "e", "unit_id": unit, "arm": "ab"[unit % 2], "exposed_at": START}
        for unit in range(4)
    ],
    "events": [event(1, "order", START.replace(hour=1), 5.0)],
}


def test_a_file_keeps_codes_and_segments_as_they_are_written(tmp_path):
    (tmp_path / "seen.csv").write_text(
        "experiment_id,unit_id,arm,exposed_at,version\n"
        "e,1,a,2026-03-02 09:00,1.10\ne,2,a,2026-03-02 09:00,1.1\n"
    )
    (tmp_path / "paid.csv").write_text(
        "unit_id,event_at,zip,is_test\n1,2026-03-02 10:00,01234,0\n2,2026-03-02 10:00,12345,1\n"
    )
    filters = {"by_code": "zip = '01234'", "by_number": "is_test = 0"}
    result = seqab.run(
        experiments=SMALL["experiments"],
        metrics=[{"metric_id": name, "source": "paid", "filter": x} for name, x in filters.items()],
        exposures=tmp_path / "seen.csv",
        sources={"paid": {"from": tmp_path / "paid.csv"}},
        segments="version",
    )
    assert {
        (r["metric_id"], r["segment_value"], r["mean"]) for r in result.moments.to_pylist()
    } == {(name, *row) for name in filters for row in [("all", 0.5), ("1.10", 1), ("1.1", 0)]}

    (tmp_path / "paid.csv").write_text(
        "unit_id;event_at;amount\n1;2026-03-02;1.744\n2;2026-03-02;950\n"
    )
    with pytest.raises(
        seqab.SeqabError, match=r"groups the thousands\. Read the file into a frame"
    ):
        seqab.run(**SMALL, sources={"paid": {"from": tmp_path / "paid.csv"}})


def test_a_bad_row_is_no_exception_and_is_printed():
    experiments = [SMALL["experiments"][0] | {"alpha": 5}]
    result = seqab.run(**SMALL | {"experiments": experiments})
    (error,) = (row for row in result.diagnostics.to_pylist() if row["severity"] == "error")
    assert 'alpha is "5"' in error["message"]
    assert f"error: {error['message']}" in str(result)
    assert str(result).endswith("There are no results.")
    assert "alpha is &#34;5&#34;" in result._repr_html_()
    with pytest.raises(seqab.SeqabError, match="Print the result to see why"):
        result.plot()


def test_no_text_is_taken_for_jinja():
    name = "{{ env_var('HOME') }} {% raw %}"
    exposures = [row | {name: name} for row in SMALL["exposures"]]
    result = seqab.run(**SMALL | {"exposures": exposures}, segments=[name])
    assert result.results.to_pylist()[1]["segment"] == name


def test_every_public_table_is_an_attribute_with_its_contract_and_can_be_exported(tmp_path):
    plain = seqab.run(**SMALL)
    compared = seqab.run(**SMALL, compare_methods=True, export_path=tmp_path / "out")
    assert plain.method_comparison.num_rows == 0 < compared.method_comparison.num_rows
    for name, columns in package.contracts().items():
        table = getattr(compared, name.removeprefix("seqab_"))
        assert table.column_names == list(columns)
        assert table.schema == getattr(plain, name.removeprefix("seqab_")).schema
        assert pq.read_table(tmp_path / "out" / f"{name}.parquet").num_rows == table.num_rows


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"segment": ["x"]}, "no keyword `segment=`. Did you mean `segments=`?"),
        ({"seqab_as_of": "2026-03-02"}, "Did you mean `as_of=`?"),
        ({"incremental": True}, "set the var seqab_incremental in a dbt project"),
        ({"accept_loss": True}, "is about state"),
        ({"events": None}, "`events=` is not given. A run needs"),
        ({"metrics": []}, "`metrics` is empty"),
        ({"exposures": pd.DataFrame(SMALL["exposures"])[:0]}, "`exposures` is empty. Check the"),
        ({"events": [{"unit_id": 1}]}, '`events` has no column "event_name", "event_at". It has'),
        ({"segments": ["city"]}, '`exposures` has no column "city"'),
        ({"segments": 5}, "`segments=` is 5. Use a list"),
        ({"segments": "[a"}, "Use a list of columns"),
        ({"experiments": {"experiment_id": "e"}}, "`experiments` is a dict. Give"),
        ({"as_of": "yesterday"}, "`as_of=` is 'yesterday'. Use a time such as"),
        ({"as_of": "2026-02-30"}, "Use a day that exists"),
        ({"max_arms": math.pi}, "Use a whole number"),
        ({"sources": ["orders"]}, "`sources=` is ['orders']. Use a dict"),
        ({"sources": {"orders": SMALL["events"]}}, 'The source "orders" needs a "from"'),
        ({"sources": {"o": {"from": SMALL["events"], "unit_id": "id"}}}, '"o" has no column "id"'),
        ({"sources": {"o": {"from": SMALL["events"], "event_time": "x"}}}, 'nearest is "event_at"'),
        ({"sources": {"o": {"from": "ref('orders')"}}}, "there is no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_call_names_its_cause_and_its_fix(changes, phrase):
    with pytest.raises(seqab.SeqabError) as refusal:
        seqab.run(**SMALL | changes)
    assert phrase in str(refusal.value)
    assert "dbt_project.yml" not in str(refusal.value)
