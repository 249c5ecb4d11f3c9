"""Every wrong setting of a ramp, a list, a link or an activation, and each warning about them."""

from datetime import datetime, timedelta

import pytest

from tests.support.cases import EXPOSED, LATER, Cases
from tests.support.project import ENGINE, Project

pytestmark = pytest.mark.portable

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
BOUGHT, OPENED = {"bought": {}}, {"activation_metric": "opened"}
BY_USER = {"paid": {"source": "payments"}}
METRICS = {
    "opened": {},
    "unseen": {},
    "spent": {"event_name": "bought", "aggregation": "sum"},
    "broken": {"aggregation": "summ"},
    "after_broken": {"event_name": "opened", "after_metric": "broken"},
    "paid": {"source": "payments"},
}
# Each experiment's settings, the code of its error, and words of the message.
ERRORS = {
    "odd_strata": ({"strata": "week"}, "invalid_value", 'strata is "week"'),
    "odd_earlier": ({"earlier_units": "no"}, "invalid_value", 'earlier_units is "no"'),
    "early_cutoff": (
        {"started_at": EXPOSED, "cutoff_at": EXPOSED},
        "ends_before_start",
        "Use a later cutoff_at",
    ),
    "odd_method": ({"strata": "day", "method": "girshick"}, "invalid_combination", "Use asympcs"),
    "no_metric": ({"activation_metric": "opend"}, "unknown_metric", '"opend" is not in'),
    "no_conversion": ({"activation_metric": "spent"}, "invalid_activation", "not a conversion"),
    "bad_metric": ({"activation_metric": "broken"}, "invalid_activation", "has an error"),
    "bad_step": ({"activation_metric": "after_broken"}, "invalid_activation", "has an error"),
    "no_ids": ({"activation_metric": "paid"}, "invalid_activation", "has ids only for"),
    "cut_summaries": ({"strata": "day"}, "invalid_combination", "cannot be cut into strata"),
    "active_summaries": (OPENED, "invalid_combination", "cannot apply to its summaries"),
    "odd_start": ({}, "invalid_value", 'starts_at is "3/4/26"'),
    "repeated_arm": ({}, "repeated_id", "appears 2 times"),
    "bad_links": ({"unit_type": "shop"}, "missing_column", 'needs a column "shp"'),
    "odd_link_setting": ({"unit_type": "till"}, "invalid_value", 'The nearest is "linked_at"'),
}
EXCLUSIONS = {
    "both": ({"unit_id": 1, "starts_at": "2026-03-01"}, "both a unit_id and a time"),
    "neither": ({"reason": "bots"}, 'whose reason is "bots", it has no unit_id'),
    "backwards": ({"starts_at": "2026-03-02", "ends_at": "2026-03-01"}, "not after its starts_at"),
    "odd_time": ({"ends_at": "soon"}, 'ends_at is "soon"'),
    "odd_erase": ({"unit_id": 1, "erase": "maybe"}, 'erase is "maybe"'),
    "erased_time": ({"ends_at": "2026-03-01", "erase": "yes"}, "only for a unit_id"),
}


class Shop(Cases):
    def pair(self, name, metrics=BOUGHT, units=(40, 40), time=EXPOSED, **settings):
        self.experiment(name, metrics, **settings)
        return self.arrive(name, units, time)

    def arrive(self, name, units, time):
        arms = [self.units(name, arm, n, time) for arm, n in zip("abc", units, strict=False)]
        for ids in arms:
            self.events(ids[::3], "bought", time + 2 * HOUR, 5.0)
        return arms

    def phase(self, name, starts_at, **weights):
        row = {"experiment_id": name, "starts_at": starts_at and str(starts_at)}
        self.inputs["arms"] += [row | {"arm": arm, "weight": x} for arm, x in weights.items()]

    def exclude(self, name, **row):
        self.inputs["exclusions"].append({"experiment_id": name} | row)


def add_errors(shop):
    for name, (settings, *_) in ERRORS.items():
        if name.endswith("summaries"):
            shop.experiment(name, BOUGHT, **settings)
            row = {"experiment_id": name, "metric_id": "bought", "look_at": LATER, "units": 9}
            shop.inputs["summaries"] += [row | {"arm": x, "mean": 1, "variance": 1} for x in "ab"]
        else:
            shop.pair(name, BY_USER if "unit_type" in settings else BOUGHT, **settings)
    shop.phase("odd_start", "3/4/26", a=1)
    for _ in range(2):
        shop.phase("repeated_arm", EXPOSED, a=1)
    for name, (row, _) in EXCLUSIONS.items():
        shop.pair(name)
        shop.exclude(name, **row)


def add_splits(shop):
    for name in ("ramp", "undeclared", "wrong_weights", "by_day"):
        shop.pair(name, units=(900, 100), strata="day" if name == "by_day" else None)
        shop.arrive(name, (500, 500), EXPOSED + DAY)
    shop.phase("ramp", None, a=9, b=1)
    shop.phase("wrong_weights", None, a=1, b=1)
    shop.pair("drifting", units=(900, 100))
    for day in (1, 2):
        shop.arrive("drifting", (200, 800) if day == 1 else (800, 200), EXPOSED + day * DAY)
    shop.pair("too_soon", units=(200, 200, 150))
    shop.phase("too_soon", None, a=1, b=1)
    for name in ("ramp", "wrong_weights", "drifting", "too_soon"):
        shop.phase(name, EXPOSED + 5 * HOUR, a=1, b=1, **({"c": 1} if name == "too_soon" else {}))
    for strata in ("phase", "day"):
        plan = {"planned_days": 7, "started_at": EXPOSED} if strata == "day" else {}
        shop.pair(f"bandit_{strata}", allocation="adaptive", strata=strata, **plan)


def add_losses(shop):
    for name, lost in {"lopsided": (10, 200), "even_losses": (100, 100)}.items():
        for ids, count in zip(shop.pair(name, units=(1000, 1000)), lost, strict=True):
            for unit in ids[:count]:
                shop.exclude(name, unit_id=unit)
    shop.exclude("no_such_test", unit_id=1)
    for name, earlier in {"restarted": 9, "few_earlier": 8, "dropped": 30}.items():
        how = "drop" if name == "dropped" else None
        control, _ = shop.pair(name, started_at=EXPOSED, earlier_units=how)
        shop.also_in(name, "a", control[:earlier], EXPOSED - DAY)


def add_activations(shop):
    cases = {"activated": 500, "differs": 700, "differs_warn": 700}
    for name, count in cases.items():
        checks = "warn" if name.endswith("warn") else None
        arms = shop.pair(name, units=(2000, 2000), split_checks=checks, **OPENED)
        shop.events(arms[0][:500] + arms[1][:count], "opened", EXPOSED + HOUR)
    for ids in shop.pair("listed", BOUGHT | {"opened": {}}, units=(300, 300), **OPENED):
        shop.events(ids[:200], "opened", EXPOSED + HOUR)
    shop.pair("never", activation_metric="unseen")
    shop.pair("only_activation", {"opened": {}}, **OPENED)


def add_shipping(shop):
    week = {"week": {"event_name": "bought", "window_hours": 168}}
    for name, cutoff in {"shipping": None, "shipped": EXPOSED + 9 * DAY}.items():
        _, treated = shop.pair(name, week, units=(600, 600), cutoff_at=cutoff)
        shop.events(treated[1::3], "bought")
        shop.arrive(name, (50, 50), datetime(2026, 3, 30))


def links_and_payments(shop):
    logins, payments = [], []
    for name, linked in {"linked": (800, 800), "more_logins": (800, 1000)}.items():
        arms = shop.pair(name, BY_USER, units=(2000, 2000), unit_type="device")
        for ids, count in zip(arms, linked, strict=True):
            logins += [{"device": x, "user": f"u{x}", "at": str(EXPOSED)} for x in ids[:count]]
            payments += [{"user": f"u{x}", "event_at": LATER} for x in ids[: count + 200 : 2]]
    logins.append({"device": 1, "user": "u1", "at": "yesterday"})
    shop.pair("seats", BY_USER, unit_type="account")
    seats = [{"account": x, "user": user} for x, user in [(1, "u1"), (2, "u1"), (3, "u2")]]
    return logins, seats, payments


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    shop = Shop()
    shop.inputs["metrics"] += [{"metric_id": name} | row for name, row in METRICS.items()]
    for add in (add_errors, add_splits, add_losses, add_activations, add_shipping):
        add(shop)
    logins, seats, payments = links_and_payments(shop)
    unit = shop.pair("described", unit_type="device")[0][0]
    plans = [{"id": unit, "plan": x, "since": None} for x in ("pro", "free")]
    plans.append({"id": unit + 1, "plan": "pro", "since": "May"})

    project = Project(tmp_path_factory.mktemp("guards"), seqab_segments=["plan"])
    project.load(**shop.tables())
    project.load_sources(payments=(payments, {"unit_id": {"user": "user"}}))
    project.load_tables(
        "identities",
        logins=(logins, {"ids": {"device": "device", "user": "user"}, "linked_at": "at"}),
        seats=(seats, {"ids": {"account": "account", "user": "user"}}),
        shops=([{"shop": 1, "user": "u1"}], {"ids": {"shop": "shp", "user": "user"}}),
        tills=(seats, {"ids": {"till": "account", "user": "user"}, "linked": "at"}),
    )
    settings = {"unit_id": {"device": "id"}, "valid_from": "since", "columns": ["plan"]}
    project.load_tables("attributes", plans=(plans, settings)).run()
    return project


def codes(project, name):
    found = {row["code"] for row in project.rows("seqab_diagnostics", experiment_id=name)}
    return found - {"no_attributes", "few_nonzero_units", "events_stop_early"}


def message(project, code, name=None):
    return project.row("seqab_diagnostics", code=code, experiment_id=name)["message"]


def decision(project, name):
    return project.row("seqab_decisions", experiment_id=name, arm="b")


@pytest.mark.parametrize("name", ERRORS)
def test_a_wrong_setting_is_named(project, name):
    _, code, words = ERRORS[name]
    assert words in message(project, code, name)


@pytest.mark.parametrize("name", EXCLUSIONS)
def test_a_wrong_exclusion_is_named(project, name):
    assert EXCLUSIONS[name][1] in message(project, "invalid_exclusion", name)


def test_each_takes_out_only_its_experiment(project):
    configured = {row["experiment_id"] for row in project.rows("seqab_stg_experiments")}
    measured = {row["experiment_id"] for row in project.rows("seqab_moments")}
    assert configured - measured == {*ERRORS, *EXCLUSIONS}


def test_a_ramp_is_sound_once_it_is_declared(project):
    assert codes(project, "ramp") == codes(project, "by_day") == set()
    assert decision(project, "undeclared")["decision"] == "invalid"
    assert "starts_at" in message(project, "time_ratio_mismatch", "undeclared")
    assert decision(project, "wrong_weights")["decision"] == "invalid"
    assert codes(project, "wrong_weights") == {"sample_ratio_mismatch"}
    assert "in phase 2, its split" in message(project, "time_ratio_mismatch", "drifting")


def test_by_day_the_sample_ratio_needs_weights(project):
    rows = project.rows("seqab_health", experiment_id="by_day")
    assert {(row["srm_p_value"], row["time_srm_p_value"]) for row in rows} == {(None, None)}


def test_units_from_before_their_arm_had_a_weight_are_not_compared(project):
    assert '150 units in arm "c"' in message(project, "paused_arm", "too_soon")
    row = project.row("seqab_results", experiment_id="too_soon", arm="c", segment="all")
    assert (row["units"], row["strata"], row["verdict"]) == (150, 0, "too_early")


def test_bandits(project):
    assert "Set strata to day" in message(project, "fixed_split_method", "bandit_phase")
    assert codes(project, "bandit_day") == {"planned_bandit"}


def test_lopsided_exclusions_only_warn(project):
    assert "20.0% of the units" in message(project, "lopsided_exclusion", "lopsided")
    assert decision(project, "lopsided")["decision"] != "invalid"
    assert codes(project, "even_losses") == set()
    assert "1 rows" in message(project, "unused_exclusions", "no_such_test")


def test_over_a_tenth_of_earlier_units_warns(project):
    assert "9 of the 80 units" in message(project, "earlier_units", "restarted")
    assert "earlier_units" not in codes(project, "few_earlier") | codes(project, "dropped")


def test_the_result_says_of_whom_it_is(project):
    row = project.row("seqab_results", experiment_id="activated", segment="all")
    assert (row["units"], row["activated_share"]) == (500, 0.25)
    summary = decision(project, "activated")["summary"]
    assert summary.count("only of the 25.0% of units that reached opened") == 1
    assert codes(project, "activated") == set()


def test_an_activation_that_differs(project):
    assert "35.00% of its units have activated" in message(project, "activation_differs", "differs")
    assert decision(project, "differs")["decision"] == "invalid"
    assert codes(project, "differs_warn") == {"activation_differs"}
    assert decision(project, "differs_warn")["decision"] != "invalid"


def test_the_activation_itself_decides_nothing(project):
    row = project.row("seqab_results", experiment_id="listed", metric_id="opened", segment="all")
    assert (row["role"], row["mean"]) == ("secondary", 1)
    assert "only_activation" in codes(project, "only_activation")
    assert project.rows("seqab_diagnostics", code="event_never_occurs", metric_id="unseen")


def test_shipping_mentions_the_cutoff_while_a_window_is_open(project):
    shipping, shipped = (decision(project, name) for name in ("shipping", "shipped"))
    assert shipping["decision"] == shipped["decision"] == "ship"
    assert "cutoff_at" in shipping["summary"]
    assert "cutoff_at" not in shipped["summary"]
    assert all(row["is_ended"] for row in project.rows("seqab_moments", experiment_id="shipped"))


def test_links(project):
    assert "50.00% of its units have a link" in message(project, "links_differ", "more_logins")
    assert decision(project, "more_logins")["decision"] != "invalid"
    assert codes(project, "linked") == set()
    unlinked = project.rows("seqab_diagnostics", code="unlinked_events")
    assert {row["affected_rows"] for row in unlinked} == {400, 2100}
    assert message(project, "ambiguous_links").startswith('1 ids of the type "user"')
    assert '1 rows of the table "logins"' in message(project, "unusable_links")


def test_attributes(project):
    assert "1 units" in message(project, "ambiguous_attributes", "described")
    rows = project.rows("seqab_results", experiment_id="described", segment="plan")
    assert {row["segment_value"]: row["control_units"] for row in rows} == {"free": 1, "(none)": 39}
    assert '"May"' in message(project, "unusable_attributes")
    assert '"plans"' in message(project, "no_attributes", "ramp")


@pytest.mark.parametrize(
    ("wrong", "code", "words"),
    [
        ({"unit_id": {"device": "idd"}}, "missing_column", 'needs a column "idd"'),
        ({"valid_to": "until"}, "missing_column", 'needs a column "until"'),
        ({"columns": ["plan", "tier"]}, "missing_column", 'needs a column "tier"'),
        ({"valid_form": "since"}, "invalid_value", 'The nearest is "valid_from"'),
    ][: None if ENGINE.name == "duckdb" else 1],
)
def test_wrong_attributes_take_out_the_experiments_that_they_serve(tmp_path, wrong, code, words):
    shop = Shop()
    shop.pair("by_device", unit_type="Device")
    shop.pair("by_user", unit_type="user")
    shop.experiment("summarised", BOUGHT, unit_type="device")
    row = {"experiment_id": "summarised", "metric_id": "bought", "look_at": LATER, "units": 9}
    shop.inputs["summaries"] += [row | {"arm": x, "mean": 1, "variance": 1} for x in "ab"]
    settings = {"unit_id": {"device": "id"}, "columns": ["plan"]} | wrong
    project = Project(tmp_path, seqab_segments=settings["columns"]).load(**shop.tables())
    project.load_tables("attributes", plans=([{"id": 1, "plan": "pro"}], settings)).run()

    (error,) = project.rows("seqab_diagnostics", severity="error")
    assert (error["code"], error["experiment_id"]) == (code, "by_device")
    assert words in error["message"]
    assert 'the table "plans" in seqab_attributes' in error["message"]
    measured = {row["experiment_id"] for row in project.rows("seqab_results")}
    assert measured == {"by_user", "summarised"}
