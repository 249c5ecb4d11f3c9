"""Numbers that are no amounts: addresses, codes and times. Amounts that resemble them stay."""

import random
from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from tests.support.saved_files import prepare, refusal, save

ROWS = 200
LABELS = {
    "origin": lambda rng: f"192.168.{rng.randint(100, 255)}.{rng.randint(100, 255)}",
    "loyalty": lambda rng: rng.randrange(10**17, 10**18),
    "paid_with": lambda rng: float(rng.randrange(4 * 10**15, 5 * 10**15)),
    "area": lambda rng: rng.randint(10000, 99999),
    "district": lambda rng: f"{rng.randint(1000, 14000):05}",
    "PLZ": lambda rng: rng.randint(45127, 45359),
    "billing_zip": lambda rng: rng.choice([501, 2134, 90210]),
    "contact": lambda rng: f"+49{rng.randrange(10**8, 10**10)}",
    "country_code": lambda rng: rng.choice([1, 44, 49]),
    "lat": lambda rng: round(rng.uniform(47, 55), 4),
}
AMOUNTS = {
    "revenue": lambda rng: rng.randint(10000, 99999),
    "wage": lambda rng: rng.randint(30000, 80000),
    "price": lambda rng: rng.randint(46082, 46095),
    "phone_calls": lambda rng: rng.randint(0, 900),
    "phone": lambda rng: rng.randint(0, 1),
    "card": lambda rng: rng.choice([0, 250]),
    "post": lambda rng: rng.randint(100, 900),
    "add_on": lambda rng: rng.choice([0, 46082]),
    "transferred": lambda rng: rng.randrange(10**12),
    "budget": lambda rng: f"{rng.randrange(10**9, 10**10):,}",
}


def table(columns):
    rng = random.Random(0)
    rows = [("AB"[n % 2], *(cell(rng) for cell in columns.values())) for n in range(ROWS)]
    return ",".join(["arm", *columns]), rows


def test_codes_are_left_out_and_named_but_amounts_stay(tmp_path):
    header, rows = table(LABELS | AMOUNTS)
    frame = pd.DataFrame(rows, columns=header.split(","))
    for data in (save(tmp_path / "test.csv", header, rows), frame):
        found = prepare(data)
        assert found.metrics == list(AMOUNTS)
        assert [name for name in LABELS if f'"{name}" is left out' not in found.said] == []
    assert prepare(frame, metrics="area").metrics == ["area"]


def test_a_code_is_not_taken_for_the_events_value():
    exposures = [{"user": n, "arm": "AB"[n % 2]} for n in range(40)]
    events = [{"user": n, "arm": "AB"[n % 2], "event": "paid", "zip": 10115} for n in range(40)]
    assert prepare(exposures, events=events).metrics == ["paid"]


DAYS = [date(2026, 3, 1) + timedelta(days=n % 14) for n in range(ROWS)]
NOONS = [datetime(day.year, day.month, day.day, 12) for day in DAYS]
# 1 March 2026 is day 46082 in Excel, and 20513 since 1970.
SERIALS = [46082 + n % 14 for n in range(ROWS)]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("joined_on", SERIALS, DAYS),
        ("Anmeldung", SERIALS, DAYS),
        ("created", [f"{serial},5" for serial in SERIALS], NOONS),
        ("first_seen", [(serial - 46082 + 20513.5) * 86400 for serial in SERIALS], NOONS),
        ("signup", [f"{day:%Y%m%d}" for day in DAYS], DAYS),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numbers_that_are_times(tmp_path, name, cells, expected):
    frame = pd.DataFrame({"arm": [*"AB"] * (ROWS // 2), name: cells, "paid": 1})
    frame.to_csv(path := tmp_path / "test.csv", index=False)
    for data in (path, frame):
        found = prepare(data)
        assert f'Guessed time="{name}"' in found.said
        assert found.metrics == ["paid"]
        assert [time for (time,) in found.cells("exposures", "exposed_at")] == expected


def test_day_numbers_give_way_to_a_plain_time_and_serve_events_too():
    users = pd.DataFrame({"user": range(ROWS), "arm": [*"AB"] * (ROWS // 2), "joined_on": SERIALS})
    found = prepare(users.assign(seen=NOONS, paid=1, ticket=range(46000, 46000 + ROWS)))
    assert 'time="seen"' in found.said
    assert '"joined_on" is left out' in found.said

    events = pd.DataFrame({"user": range(ROWS), "event": "paid", "paid_on": SERIALS})
    assert prepare(users, events=events).cells("events", "event_at") == [(day,) for day in DAYS]
    assert "one look" in prepare(users, events=events.drop(columns="paid_on")).said


@pytest.mark.parametrize(("zone", "hour"), [(None, 23), ("Europe/Berlin", 22)])
def test_nanoseconds_in_frames_and_in_their_files(tmp_path, zone, hour):
    time = pd.Timestamp("2026-03-02 23:59:59.999999999", tz=zone)
    users = pd.DataFrame({"user": range(40), "arm": [*"AB"] * 20, "at": time, "event": "paid"})
    users.to_parquet(tmp_path / "users.parquet")
    users.to_csv(tmp_path / "users.csv", index=False)
    as_arrow = users.convert_dtypes(dtype_backend="pyarrow")
    for data in (users, as_arrow, users.astype(object), *tmp_path.iterdir()):
        found = prepare(data, events=data)
        times = found.cells("exposures", "exposed_at") + found.cells("events", "event_at")
        assert set(times) == {(datetime(2026, 3, 2, hour, 59, 59, 999999),)}


@pytest.mark.parametrize(
    ("column", "keywords"), [("event", {}), ("step", {}), ("event", {"metrics": "paid"})]
)
def test_an_event_log_is_told_to_be_its_own_events(tmp_path, column, keywords):
    rows = [(n // 2, n // 2 % 2, NOONS[0], ["view", "paid"][n % 2]) for n in range(ROWS - 1)]
    path = save(tmp_path / "log.csv", f"user_id,variant,timestamp,{column}", rows)
    assert "pass this table as `events=` too" in refusal(path, **keywords)
    assert prepare(path, events=path, event_name=column).metrics == ["paid"]
