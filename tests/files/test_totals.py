"""Totals that could pass for units, and running totals that could pass for each day's own."""

import random
from datetime import date, timedelta

import pandas as pd
import pytest
from scipy.stats import ttest_ind_from_stats

import seqab
from tests.support.compare import assert_same_rows
from tests.support.saved_files import prepare, refusal, save

DAYS = [date(2026, 3, 2) + timedelta(days=day) for day in range(21)]
CHANNELS = {"ads": 1, "mail": 2, "search": 5}
# 5% and 4%, on a 40/60 split.
ARMS = {"control": (400, 20), "new": (600, 24)}
BY_CHANNEL = pd.DataFrame(
    [
        (day, arm, channel, size * visitors, size * conversions)
        for day in DAYS[:14]
        for arm, (visitors, conversions) in ARMS.items()
        for channel, size in CHANNELS.items()
    ],
    columns=["day", "arm", "channel", "visitors", "conversions"],
)
ADDED_UP = {"control": (44_800, 2240), "new": (67_200, 2688)}
RUNNING = pd.DataFrame(
    [
        (day, arm, 1000 * number, each * number)
        for number, day in enumerate(DAYS, 1)
        for arm, each in [("control", 50), ("new", 53)]
    ],
    columns=["day", "arm", "visitors", "conversions"],
)
AT_THE_END = {"control": (21_000, 1050), "new": (21_000, 1113)}


def renamed(frame, **names):
    return frame.rename(columns=names)


TOTALS = {
    "by channel": (BY_CHANNEL, "visitors"),
    "names that say nothing": (
        renamed(BY_CHANNEL, visitors="odwiedziny", channel="x"),
        "odwiedziny",
    ),
    "channels by number": (BY_CHANNEL.assign(channel=BY_CHANNEL.channel.map(CHANNELS)), "visitors"),
    "no column for the channel": (BY_CHANNEL.drop(columns="channel"), "visitors"),
    "sessions": (renamed(BY_CHANNEL, visitors="sessions").drop(columns="channel"), "sessions"),
    "numbered rows": (BY_CHANNEL.assign(id=range(84)), "visitors"),
    "numbered days": (BY_CHANNEL.assign(day=[1 + row // 6 for row in range(84)]), "visitors"),
    "a channel that is a flag": (
        BY_CHANNEL.assign(channel=BY_CHANNEL.channel == "ads")
        .groupby(["day", "arm", "channel"], as_index=False)
        .sum(),
        "visitors",
    ),
    "a device, which could be an id": (
        renamed(BY_CHANNEL, channel="device").groupby(["arm", "device"]).sum(numeric_only=True),
        "visitors",
    ),
}


@pytest.mark.parametrize(("frame", "units"), TOTALS.values(), ids=TOTALS)
def test_totals_are_asked_about_and_then_added_up(frame, units):
    assert f'new units: "{units}"' in refusal(frame, metrics="conversions")
    found = prepare(frame, units=units)
    assert (found.metrics, found.last_totals) == (["conversions"], ADDED_UP)


def test_totals_in_a_file_with_grouped_thousands_and_a_segment(tmp_path):
    rows = [(d, a, c, f"{v:,}", k) for d, a, c, v, k in BY_CHANNEL.itertuples(index=False)]
    path = save(tmp_path / "test.csv", "day,arm,channel,Unique Users,orders", rows[1:] * 2)
    assert "Name it with `units=`" in refusal(path, segments="channel")


@pytest.mark.parametrize(
    "columns",
    ["sessions orders", "visits converted", "members converted", "units revenue", "count age"],
)
def test_what_single_units_did_is_not_asked_about(columns):
    rng = random.Random(0)
    rows = []
    for _ in range(300):
        count = rng.randint(1, 9)
        other = rng.random() < 0.3 if "converted" in columns else rng.randint(0, count)
        other += 20 * (columns.split()[1] in ("revenue", "age"))
        rows.append((rng.choice(DAYS), rng.choice("AB"), rng.choice("xyz"), count, other))
    frame = pd.DataFrame(rows, columns=["day", "arm", "channel", *columns.split()])
    assert len(prepare(frame).tables["exposures"]) == 300


def test_counts_of_those_who_did_and_did_not_convert():
    rows = [("A", 1, 50), ("A", 0, 950), ("B", 1, 70), ("B", 0, 930)]
    frame = pd.DataFrame(rows, columns=["arm", "converted", "count"])
    assert "seems to hold totals" in refusal(frame)
    for each in (frame, frame.assign(converted=["yes", "no"] * 2)):
        assert prepare(each, units="count").last_totals == {"A": (1000, 50), "B": (1000, 70)}


@pytest.mark.parametrize("label", ["All channels", None])
def test_subtotals_would_count_twice(label):
    whole = BY_CHANNEL.groupby(["day", "arm"], as_index=False).sum().assign(channel=label)
    assert "would count twice" in refusal(pd.concat([BY_CHANNEL, whole]), units="visitors")


def test_errors_among_totals():
    def with_errors(rows):
        cells = ["#N/A" if row in rows else cell for row, cell in enumerate(RUNNING.conversions)]
        return RUNNING.assign(conversions=cells)

    options = {"units": "visitors", "metrics": "conversions", "cumulative": True}
    assert prepare(with_errors([3]), **options).last_totals == AT_THE_END
    assert 'has "#N/A", which is not a count' in refusal(with_errors(range(1, 15, 2)), **options)


@pytest.mark.parametrize("final", [False, True])
def test_segments_of_totals_leave_the_overall_result_as_it_is(final):
    options = {"units": "visitors", "final": final, "weights": {"control": 40, "new": 60}}
    result = seqab.analyze(BY_CHANNEL, segments="channel", **options)
    rows = result.results.set_index("segment_value")
    assert rows.units.to_dict() == {"all": 67_200, "ads": 8400, "mail": 16_800, "search": 42_000}
    assert list(rows.lift) == pytest.approx([-0.2] * 4)
    assert (list(result.decisions.decision), len(result.diagnostics)) == (["roll_back"], 0)
    if final:
        arms = [(k / n, (k * (1 - k / n) / (n - 1)) ** 0.5, n) for n, k in ADDED_UP.values()]
        expected = ttest_ind_from_stats(*arms[0], *arms[1], equal_var=False).pvalue
        assert rows.p_value["all"] == pytest.approx(expected, rel=1e-6, abs=0)
    else:
        plain = seqab.analyze(BY_CHANNEL, **options)
        overall = result.results.query("segment == 'all'")
        assert_same_rows(*(x.dropna(axis=1).to_dict("records") for x in (overall, plain.results)))


def by_channel(frame):
    halves = [frame.assign(channel=x, visitors=frame.visitors // 2) for x in ("ads", "mail")]
    return pd.concat([halves[0].assign(conversions=0), halves[1]]).reset_index(drop=True)


RUNNING_TOTALS = {
    "plain": RUNNING,
    "newest first": RUNNING[::-1],
    "by channel": by_channel(RUNNING),
    "with weekdays": RUNNING.assign(note=[day.strftime("it is %A") for day in RUNNING.day]),
    "with days missing": RUNNING.drop([4, 9, 10]),
    "twice a day": RUNNING.assign(
        day=pd.date_range("2026-03-02", periods=21, freq="12h").repeat(2)
    ),
    "numbered days": RUNNING.assign(day=RUNNING.visitors // 1000).sample(frac=1, random_state=0),
    "named weeks": RUNNING.drop(columns="day").assign(x=[f"Week {n // 2}" for n in range(42)]),
    "no days": RUNNING.drop(columns="day")[::-1],
    "only the name shows it": renamed(RUNNING[-4:], conversions="conversions_to_date"),
}


@pytest.mark.parametrize("frame", RUNNING_TOTALS.values(), ids=RUNNING_TOTALS)
def test_running_totals_are_asked_about_and_then_read(frame):
    message = refusal(frame, units="visitors")
    assert "cumulative=True" in message
    assert "cumulative=False" in message
    assert prepare(frame, units="visitors", cumulative=True).last_totals == AT_THE_END


def test_every_look_at_running_totals_is_that_days_row():
    found = prepare(RUNNING, units="visitors", cumulative=True)
    looks = sorted(found.cells("summaries", "look_at", "arm", "units"))
    expected = [(x.day + timedelta(days=1), x.arm, x.visitors) for x in RUNNING.itertuples()]
    assert [(look.date(), *rest) for look, *rest in looks] == expected


def test_a_files_name_can_suggest_running_totals(tmp_path):
    RUNNING[-6:].to_csv(path := tmp_path / "test_cumulative.csv", index=False)
    assert "running totals" in refusal(path, units="visitors")


def test_daily_counts_that_rise():
    found = prepare(RUNNING, units="visitors", cumulative=False)
    assert found.last_totals["control"] == (231_000, 11_550)
    gently = RUNNING.assign(visitors=1000 + RUNNING.visitors // 100, conversions=50)
    after_a_short_day = RUNNING[:6].assign(visitors=[300, 300, 1000, 1000, 1020, 1020])
    a_ramp = RUNNING.assign(conversions=RUNNING.conversions // (1 + RUNNING.index % 3))
    for frame in (gently, after_a_short_day, a_ramp):
        assert prepare(frame, units="visitors").last_totals["new"][0] == frame.visitors[1::2].sum()


@pytest.mark.parametrize(
    ("frame", "keywords", "phrase"),
    [
        (RUNNING.assign(visitors=RUNNING.visitors.values[::-1]), {}, "falls from"),
        (by_channel(RUNNING).drop(columns="channel"), {}, "several rows for one arm and time"),
        (
            by_channel(RUNNING).pipe(
                lambda x: x.assign(channel=x.channel.mask(x.index == 9, "Ads"))
            ),
            {},
            'the running total of "ads" stops just where that of "Ads" starts',
        ),
        (RUNNING.replace({"visitors": {1000: float("inf")}}), {}, "which is not a count"),
        (RUNNING, {"units": None}, "cumulative=True is for totals"),
        (RUNNING, {"cumulative": "yes"}, "Use True or False"),
    ],
)
def test_what_cannot_be_running_totals(frame, keywords, phrase):
    assert phrase in refusal(frame, **{"units": "visitors", "cumulative": True} | keywords)
