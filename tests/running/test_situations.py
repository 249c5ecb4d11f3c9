"""What happens to real experiments, each simulated with a known truth and met by configuration.

An experiment whose name ends in "unaware" has the same rows without that configuration.
"""

from collections import defaultdict
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest
from scipy.special import ndtr

from tests.support.project import Project

pytestmark = pytest.mark.slow

START, HOUR = datetime(2026, 2, 2), 1 / 24


def on(day):
    return START + timedelta(days=day)


def times(days):
    """NaN gives NULL."""
    return pa.array(np.datetime64(START, "us") + (days * 86_400e6).astype("timedelta64[us]"))


def spend(name, **columns):
    return {"metric_id": name, "event_name": name, "aggregation": "sum"} | columns


class World:
    """The inputs of one project. Times are in days from START, and the treatment is "b"."""

    def __init__(self):
        self.rng, self.next_id = np.random.default_rng(0), 0
        self.rows, self.tables = defaultdict(list), defaultdict(list)

    def ids(self, count):
        self.next_id += count
        return np.arange(self.next_id - count, self.next_id)

    def arrivals(self, count, days, share=0.5):
        """Ids, times and arms. `share` may have the treatment's for each day."""
        day = self.rng.integers(days, size=count)
        is_treated = self.rng.random(count) < np.broadcast_to(share, days)[day]
        return self.ids(count), day + self.rng.uniform(0, 0.9, count), is_treated

    def amounts(self, means):
        return self.rng.gamma(4, means / 4)

    def experiment(self, name, metrics, ids, days, is_treated, phases=None, **settings):
        """`phases` has the treatment's share by its first day."""
        key = {"experiment_id": name}
        settings = {"control_arm": "a", "ended_at": on(np.ceil(days.max()))} | settings
        self.rows["experiments"].append(key | settings)
        self.rows["experiment_metrics"] += [key | {"metric_id": metric} for metric in metrics]
        for day, share in (phases or {}).items():
            self.rows["arms"] += [
                key | {"arm": arm, "weight": weight, "starts_at": on(day) if day else None}
                for arm, weight in (("a", 1 - share), ("b", share))
            ]
        self.table(
            "exposures",
            experiment_id=pa.repeat(name, len(ids)),
            unit_id=ids,
            arm=np.where(is_treated, "b", "a"),
            exposed_at=times(days),
        )

    def events(self, name, ids, days, means=1.0):
        self.table(
            "events",
            unit_id=ids,
            event_name=pa.repeat(name, len(ids)),
            event_at=times(days),
            event_value=self.amounts(means * np.ones(len(ids))),
        )

    def table(self, name, **columns):
        self.tables[name].append(pa.table(columns))

    def whole(self, name):
        return pa.concat_tables(self.tables.pop(name), promote_options="default")

    def load(self, project):
        return project.load(**self.rows, **{name: self.whole(name) for name in [*self.tables]})


def a_ramp(world):
    """The treatment costs 5%, while the baseline rises by 2% a day."""
    phases = {0: 0.01, 5: 0.1, 10: 0.5}
    units = ids, days, is_treated = world.arrivals(30_000, 15, np.repeat([*phases.values()], 5))
    world.events("ramp", ids, days + HOUR, 20 * (1 + 0.02 * days) * (1 - 0.05 * is_treated))
    world.rows["metrics"].append(spend("ramp"))
    world.experiment("ramp", ["ramp"], *units, phases)
    world.experiment("ramp by day", ["ramp"], *units, strata="day")
    world.experiment("ramp unaware", ["ramp"], *units)


def a_bandit(world):
    """Equal arms whose rate rises from 10% to 38%. Each gets its chance of being best, or 5%."""
    trials, successes, arrived = np.full(2, 2), np.ones(2), []
    for day in range(15):
        rate = successes / trials
        chance = ndtr((rate[1] - rate[0]) / np.sqrt((rate * (1 - rate) / (trials + 1)).sum()))
        ids, days, is_treated = world.arrivals(1500, 1, np.clip(chance, 0.05, 0.95))
        converts = world.rng.random(len(ids)) < 0.1 + 0.02 * day
        trials += np.bincount(is_treated, minlength=2)
        successes += np.bincount(is_treated, converts, 2)
        world.events("bandit", ids[converts], day + days[converts] + HOUR)
        arrived.append((ids, day + days, is_treated))
    units = [np.concatenate(column) for column in zip(*arrived, strict=True)]
    world.rows["metrics"].append({"metric_id": "bandit", "event_name": "bandit"})
    settings = {"allocation": "adaptive", "min_weight": 0.05}
    world.experiment("bandit", ["bandit"], *units, strata="day", **settings)
    world.experiment("bandit unaware", ["bandit"], *units, **settings)


def a_restart(world):
    """A bug halves the treatment's spend in the first week. The mended treatment has no effect.

    Half of the second week's units met the first attempt. Under "scarred", those that met the bug
    go on spending 30% less, and under "healed" they do not.
    """
    ids, days, is_treated = world.arrivals(12_000, 7)
    days += 7
    is_earlier, habit = world.rng.random(len(ids)) < 0.5, world.rng.gamma(4, 5, len(ids))
    met_the_bug = is_earlier & is_treated
    for name, scar in (("scarred", 0.3), ("healed", 0)):
        world.events(name, ids, days - 7 + HOUR, habit * (1 - 0.5 * met_the_bug))
        world.events(name, ids, days + HOUR, habit * (1 - scar * met_the_bug))
        world.rows["metrics"].append(spend(name, cuped_days=7))
    both = np.r_[ids, ids[is_earlier]], np.r_[days, days[is_earlier] - 7]
    units, metrics = (*both, np.r_[is_treated, is_treated[is_earlier]]), ["scarred", "healed"]
    for rule in ("keep", "drop"):
        world.experiment(f"restart {rule}", metrics, *units, started_at=on(7), earlier_units=rule)
    # Under a new id, nothing says who met the first attempt.
    world.experiment("restart unaware", metrics, ids, days, is_treated, started_at=on(7))


def a_shipped_winner(world):
    """The treatment adds 10% to each of four orders in 14 days. From day 18 everyone has it."""
    units = world.arrivals(18_000, 18)
    ids, days, is_treated = (column.repeat(4) for column in units)
    days = days + world.rng.uniform(0, 14, len(ids))
    world.events("shipped", ids, days, np.where(is_treated | (days >= 18), 22, 20))
    world.rows["metrics"].append(spend("shipped", window_hours=14 * 24))
    world.experiment("shipped", ["shipped"], *units, cutoff_at=on(18))
    world.experiment("shipped unaware", ["shipped"], *units)


def devices_and_users(world):
    """No effect. Users have one to three devices, and order once on each after logging in."""
    devices = world.rng.choice([1, 2, 3], 12_000, p=[0.6, 0.3, 0.1])
    users = world.ids(len(devices)).repeat(devices)
    ids, days, is_treated = world.arrivals(len(users), 10, 0.1)
    world.table("logins", device_id=ids, user_id=users, logged_in_at=times(days + HOUR / 60))
    amounts = world.amounts(np.full(len(users), 20))
    world.table("orders", user_id=users, event_at=times(days + HOUR), amount=amounts)
    columns = {"source": "orders", "aggregation": "sum", "value_column": "amount"}
    world.rows["metrics"].append({"metric_id": "orders"} | columns)
    world.experiment("devices", ["orders"], ids, days, is_treated, {0: 0.1}, unit_type="device")
    # Each exposure is put down to its device's owner.
    owners = (users, days, is_treated)
    world.experiment("devices unaware", ["orders"], *owners, {0: 0.1}, unit_type="user")


def an_outage(world):
    """The treatment adds 10% to each day's spend, but takes no orders on the fourth of five."""
    units = world.arrivals(4000, 1)
    ids, days, is_treated = (np.tile(column, 5) for column in units)
    days = days + HOUR + np.arange(5).repeat(4000)
    works = ~(is_treated & (days // 1 == 3))
    world.events("outage", ids[works], days[works], 20 + 2 * is_treated[works])
    world.rows["metrics"].append(spend("outage"))
    for name in ("outage", "outage unaware"):
        world.experiment(name, ["outage"], *units, ended_at=on(5))
    world.table("exclusions", experiment_id=["outage"], starts_at=[on(3)], ends_at=[on(4)])


def bots(world):
    """People view 20% more under the treatment. A fifth of the units are bots, which ignore it."""
    units = ids, days, is_treated = world.arrivals(30_000, 5)
    is_bot = world.rng.random(len(ids)) < 0.2
    world.events("views", ids, days + HOUR, np.where(is_bot, 80, 20 + 4 * is_treated))
    world.rows["metrics"].append(spend("views"))
    for name in ("bots", "bots unaware"):
        world.experiment(name, ["views"], *units)
    world.table("exclusions", experiment_id=["bots"] * is_bot.sum(), unit_id=ids[is_bot])


def activation(world):
    """30% of units open a page, where the treatment adds 20%. Everyone also spends before that.

    The treatment takes another 10% of its units to a second page, which is thus no fair trigger.
    """
    units = ids, days, is_treated = world.arrivals(12_000, 5)
    interest = world.rng.random(len(ids))
    opens, is_lured = interest < 0.3, interest < 0.3 + 0.1 * is_treated
    world.events("basket", ids, days + HOUR / 2, 10)
    world.events("page", ids[opens], days[opens] + HOUR)
    world.events("lure", ids[is_lured], days[is_lured] + HOUR)
    world.events("basket", ids[opens], days[opens] + 2 * HOUR, 20 + 4 * is_treated[opens])
    world.rows["metrics"] += [spend("basket")]
    world.rows["metrics"] += [{"metric_id": name, "event_name": name} for name in ("page", "lure")]
    world.experiment("activation", ["basket"], *units, activation_metric="page")
    world.experiment("lured", ["basket"], *units, activation_metric="lure")
    world.experiment("activation unaware", ["basket"], *units)


def two_phases(world):
    """The example in docs/methods.md."""
    ids, days = world.ids(2000), np.repeat([0.5, 1.5], 1000)
    is_treated = np.repeat([False, True, False, True], [900, 100, 500, 500])
    converts = np.arange(2000) % np.repeat([5, 10], 1000) == 0
    world.events("example", ids[converts], days[converts] + HOUR)
    world.rows["metrics"].append({"metric_id": "example", "event_name": "example"})
    world.experiment("example", ["example"], ids, days, is_treated, {0: 0.1, 1: 0.5})


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    world, project = World(), Project(tmp_path_factory.mktemp("situations"))
    situations = [a_ramp, a_bandit, a_restart, a_shipped_winner, devices_and_users, an_outage]
    for situation in (*situations, bots, activation, two_phases):
        situation(world)
    logins = {"ids": {"device": "device_id", "user": "user_id"}, "linked_at": "logged_in_at"}
    project.load_tables("identities", logins=(world.whole("logins"), logins))
    project.load_sources(orders=(world.whole("orders"), {"unit_id": {"user": "user_id"}}))
    world.load(project).run()
    return project


def holds(project, truth, name, **key):
    """Whether the lift's interval holds the truth. One too wide to tell would prove nothing."""
    row = project.row("seqab_results", experiment_id=name, **{"segment": "all"} | key)
    print(
        f"\n{name} {key}: {row['lift']:+.1%} ({row['lift_lower']:.1%} to {row['lift_upper']:.1%})"
    )
    assert row["lift_upper"] - row["lift_lower"] < 0.5
    return row["lift_lower"] <= truth <= row["lift_upper"]


def decision(project, name):
    return project.row("seqab_decisions", experiment_id=name)["decision"]


def codes(project, name):
    return {row["code"] for row in project.rows("seqab_diagnostics", experiment_id=name)}


@pytest.mark.parametrize(
    ("name", "truth", "right", "wrong"),
    [
        ("ramp", -0.05, "roll_back", {"invalid"}),
        ("bandit", 0, "ended_inconclusive", {"ship", "roll_back"}),
        ("shipped", 0.1, "ship", {"ship"}),
        ("devices", 0, "ended_inconclusive", {"invalid"}),
        ("outage", 0.1, "ship", {"roll_back"}),
        ("bots", 0.2, "ship", {"ship"}),
        ("activation", 0.2, "ship", {"ship"}),
    ],
)
def test_the_truth_is_held_with_the_configuration_alone(project, name, truth, right, wrong):
    assert holds(project, truth, name)
    assert not holds(project, truth, f"{name} unaware")
    assert decision(project, name) == right
    assert decision(project, f"{name} unaware") in wrong


def test_no_setting_is_refused(project):
    assert project.rows("seqab_diagnostics", severity="error") == []


def test_a_ramp_that_nobody_wrote_down_is_read_by_day(project):
    assert holds(project, -0.05, "ramp by day")
    assert decision(project, "ramp by day") == "roll_back"


def test_a_lasting_harm_is_warned_of_and_goes_with_the_earlier_units(project):
    assert not holds(project, 0, "restart keep", metric_id="scarred")
    assert "earlier_units" in codes(project, "restart keep")
    assert holds(project, 0, "restart drop", metric_id="scarred")
    assert "earlier_units" not in codes(project, "restart drop")


def test_cuped_does_not_adjust_for_the_first_attempt(project):
    for name in ("restart keep", "restart drop"):
        assert holds(project, 0, name, metric_id="healed")
        assert project.row("seqab_results", experiment_id=name, metric_id="healed")["is_adjusted"]
    assert not holds(project, 0, "restart unaware", metric_id="healed")


def test_a_trigger_that_the_treatment_moves_is_invalid(project):
    assert decision(project, "lured") == "invalid"
    assert "activation_differs" in codes(project, "lured")
    share = project.row("seqab_results", experiment_id="activation")["activated_share"]
    assert share == pytest.approx(0.3, abs=0.02)


def test_the_worked_example(project):
    key = {"experiment_id": "example", "look_at": on(2)}
    for arm, pooled, combined in [
        ("a", (1400, 0.16429), (340, 862.69, 0.12647, 0.094882)),
        ("b", (600, 0.11667), (340, 561.17, 0.12647, 0.11827)),
    ]:
        row = project.row("seqab_moments", arm=arm, **key)
        assert (row["units"], row["mean"]) == pytest.approx(pooled, rel=5e-5)
        row = project.row("seqab_pair_moments", arm=arm, **key)
        found = [row[name] for name in ("pair_weight", "effective_units", "mean", "variance")]
        assert found == pytest.approx(combined, rel=5e-5)
    result = project.row("seqab_results", **key)
    assert (result["control_units"], result["units"], result["strata"]) == (1400, 600, 2)
    assert result["effect"] == pytest.approx(0, abs=1e-12)
    # 1,400 and 600 are just the shares 0.7 and 0.3 that the two phases lead one to expect.
    assert project.row("seqab_health", **key)["srm_p_value"] == 1


def test_a_segment_goes_by_the_attribute_at_exposure(tmp_path):
    """The treatment adds 20% on the plan "pro", and none on "free", whose keenest it upgrades.

    Segments apply to a whole project, so this has its own.
    """
    world, project = World(), Project(tmp_path, seqab_segments=["plan", "plan_today"])
    units = ids, days, is_treated = world.arrivals(12_000, 5)
    is_pro, is_keen = world.rng.random((2, len(ids))) < 0.3
    upgrades = is_treated & is_keen & ~is_pro
    means = np.where(is_keen, 40, 20) * (1 + 0.2 * (is_treated & is_pro))
    world.events("spend", ids, days + HOUR, means)
    world.rows["metrics"].append(spend("spend"))
    world.experiment("plans", ["spend"], *units)
    snapshot = {
        "unit_id": np.r_[ids, ids[upgrades]],
        "plan": np.where(np.r_[is_pro, upgrades[upgrades]], "pro", "free"),
        "valid_from": times(np.r_[days - 30, days[upgrades] + 1]),
        "valid_to": times(np.r_[np.where(upgrades, days + 1, np.nan), np.nan * days[upgrades]]),
    }
    today = {"unit_id": ids, "plan_today": np.where(is_pro | upgrades, "pro", "free")}
    valid = {name: name for name in ("valid_from", "valid_to")}
    project.load_tables(
        "attributes",
        snapshot=(pa.table(snapshot), valid | {"columns": ["plan"]}),
        today=(pa.table(today), {"columns": ["plan_today"]}),
    )
    world.load(project).run("seqab_results")
    for plan, truth in (("pro", 0.2), ("free", 0)):
        assert holds(project, truth, "plans", segment="plan", segment_value=plan)
        assert not holds(project, truth, "plans", segment="plan_today", segment_value=plan)
