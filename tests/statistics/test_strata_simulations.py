"""Seeded error rates within strata. `pytest -s` prints the figures.

docs/methods.md quotes those with SEQAB_TEST_SCALE=5, which multiplies the number of runs.
"""

import os
from functools import partial

import numpy as np
import pyarrow as pa
import pytest
from scipy.special import ndtr

from tests.statistics import strata
from tests.statistics.strata import Buckets, of_means, of_one_value, of_quantiles, products
from tests.support.project import Project

pytestmark = pytest.mark.slow

SCALE = int(os.environ.get("SEQAB_TEST_SCALE", "1"))
# Fewer where each unit or order has to be drawn.
RUNS, FEW_RUNS = 4000 * SCALE, 400 * SCALE
DAYS, PLAN, DAILY = 40, 30, 2000
DAY = np.arange(DAYS)
POOLED, PHASES = 0 * DAY, np.minimum(DAY // 7, 2)
RAMP, DRIFT = np.array([0.01, 0.1, 0.5])[PHASES], np.linspace(0.7, 1.3, DAYS)
DESIGNS = {"pooled": POOLED, "by phase": PHASES, "by day": DAY}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ever(p_values, level=0.05):
    return (p_values <= level).any(axis=-1).mean()


def sampling_error(level, runs):
    """Two standard errors of a share."""
    return 2 * np.sqrt(level * (1 - level) / runs)


def keeps_level(p_values, level=0.05):
    return ever(p_values, level) <= level + sampling_error(level, len(p_values))


def split(rng, shares, daily=DAILY, runs=RUNS):
    treated = rng.binomial(daily, shares, (runs, len(shares)))
    return np.array([daily - treated, treated])


def converted(rng, units, rates):
    successes = rng.binomial(units, rates)
    return [of_one_value(n, k, k) for n, k in zip(units, successes, strict=True)]


def compared(arms, designs=DESIGNS, **options):
    return {name: of_means(arms, labels, **options) for name, labels in designs.items()}


def a_rate(rng):
    return compared(converted(rng, split(rng, RAMP), 0.1 * DRIFT), is_binary=True)


def revenue(rng):
    """The drift is in the share of units that buy, and each spends a lognormal(3, 1.5) amount."""

    def arm(units):
        sums = np.zeros((2, *units.shape))
        for day in DAY:
            run = np.repeat(np.arange(len(units)), rng.binomial(units[:, day], 0.1 * DRIFT[day]))
            amounts = rng.lognormal(3, 1.5, len(run))
            sums[..., day] = [np.bincount(run, x, len(units)) for x in (amounts, amounts**2)]
        return of_one_value(units, *sums)

    return compared([arm(units) for units in split(rng, RAMP, runs=RUNS // 4)])


def orders_so_far(joined, unit, day, amount, days=DAYS):
    """One run's arm by look and day of arrival. The orders are sorted by unit, and then by day."""
    before = amount.cumsum() - amount
    before -= np.maximum.accumulate(np.where(np.diff(unit, prepend=-1) > 0, before, 0))
    sums = (
        np.bincount(day * days + joined[unit], x, days**2).reshape(days, days).cumsum(axis=0)
        for x in (amount, amount * (2 * before + amount))
    )
    return of_one_value(np.tri(days) * np.bincount(joined, minlength=days), *sums)


def open_revenue(rng):
    """No drift. Each unit orders on 2% of its days, for a lognormal(3, 1) amount."""

    def arm(units):
        joined = np.repeat(DAY, units)
        cells = np.sort(
            rng.integers(len(joined) * DAYS, size=rng.poisson(0.02 * DAYS * len(joined)))
        )
        unit, day = np.divmod(cells, DAYS)
        unit, day = (x[day >= joined[unit]] for x in (unit, day))
        return orders_so_far(joined, unit, day, rng.lognormal(3, 1, len(unit)))

    return compared([np.stack([*map(arm, runs)], 2) for runs in split(rng, RAMP, 500, FEW_RUNS)])


def baskets(rng, day):
    """Revenue and orders, after exposure and before. A unit keeps its own order rate and value."""
    rate, value = rng.exponential(1, len(day)), rng.gamma(4, 5, len(day))
    orders = rng.poisson(rate, (2, len(day)))
    spent = orders * value * rng.uniform(0.5, 1.5, orders.shape)
    return spent[0] * DRIFT[day], orders[0], spent[1], orders[1]


def a_ratio_with_cuped(rng):
    """Half of the units order, so an arm with `min_units` has the ten buyers that a ratio needs."""

    def arm(units):
        day = np.repeat(DAY, units)
        return products(day, baskets(rng, day), DAYS)

    return compared([np.stack([*map(arm, runs)], 2) for runs in split(rng, RAMP, 500, FEW_RUNS)])


def spend(rng, day):
    return rng.lognormal(3, 1, len(day)) * DRIFT[day], None


def page_loads(rng, day):
    """Three events a unit on average. Its own speed makes up 80% of their variance in logs."""
    owner = np.repeat(np.arange(len(day)), rng.geometric(1 / 3, len(day)))
    speed = rng.lognormal(5, 0.8, len(day)) * DRIFT[day]
    return speed[owner] * rng.lognormal(0, 0.4, len(owner)), owner


def a_quantile(rng, draw, share):
    def arm(units):
        day = np.repeat(DAY, units)
        return Buckets(DAYS, day, *draw(rng, day))

    runs = split(rng, RAMP, 500, FEW_RUNS).swapaxes(0, 1)
    return of_quantiles(([*map(arm, run)] for run in runs), DESIGNS, share)


def an_added_arm(rng):
    """A third arm is compared with the control, which had half of the units for nine days."""
    is_added = DAY >= 9
    shares = np.where(is_added[:, None], 1 / 3, [0.5, 0, 0.5])
    units = np.moveaxis(rng.multinomial(DAILY, shares, (RUNS, DAYS)), -1, 0)[:2]
    designs = DESIGNS | {"by phase": is_added.astype(int)}
    return compared(converted(rng, units, 0.1 * DRIFT), designs, is_binary=True)


def a_bandit(rng, floor=0, drift=DRIFT):
    """Each day an arm gets its chance of being the best, by normal posteriors, or the floor."""
    units, successes = np.zeros((2, 2, RUNS, DAYS), int)
    for day in DAY:
        trials = units.sum(axis=-1) + 2
        rate = (successes.sum(axis=-1) + 1) / trials
        error = np.sqrt((rate * (1 - rate) / (trials + 1)).sum(axis=0))
        treated = rng.binomial(DAILY, ndtr((rate[1] - rate[0]) / error).clip(floor, 1 - floor))
        units[..., day] = DAILY - treated, treated
        successes[..., day] = rng.binomial(units[..., day], 0.1 * drift[day])
    arms = [of_one_value(n, k, k) for n, k in zip(units, successes, strict=True)]
    return compared(arms, {"pooled": POOLED, "by day": DAY}, is_binary=True)


CASES = {
    "the ramp, a 10% rate": a_rate,
    "the ramp, skewed revenue": revenue,
    "the ramp, revenue with no window": open_revenue,
    "the ramp, a ratio with CUPED": a_ratio_with_cuped,
    "the ramp, a median": partial(a_quantile, draw=spend, share=0.5),
    "the ramp, the 0.9 quantile of events": partial(a_quantile, draw=page_loads, share=0.9),
    "an arm added on day 10": an_added_arm,
    "a Thompson bandit": a_bandit,
    "the same with a floor of 10%": partial(a_bandit, floor=0.1),
}


@pytest.mark.parametrize("case", CASES)
def test_strata_keep_the_level_that_pooling_loses(rng, case):
    found = {name: (x.p_values(), x.p_values(PLAN)) for name, x in CASES[case](rng).items()}
    figures = (f"{name} {ever(a):.2%} / {ever(b):.2%}" for name, (a, b) in found.items())
    print(f"\n{case}:", ", ".join(figures))
    assert min(map(ever, found.pop("pooled"))) > 0.1
    for name, p_values in found.items():
        assert all(map(keeps_level, p_values)), name


def test_a_bandit_with_a_plan_needs_a_floor(rng):
    """A known limit, which gets a warning: on a steady baseline it goes a little over 5%."""
    bare, floored = (a_bandit(rng, floor, np.ones(DAYS))["by day"] for floor in (0, 0.1))
    found = [bare.p_values(), bare.p_values(PLAN), floored.p_values(PLAN)]
    text = "{:.2%} with no plan, {:.2%} with one, {:.2%} with a floor too"
    print("\na steady bandit:", text.format(*map(ever, found)))
    assert keeps_level(found[0])
    assert keeps_level(found[2])
    assert ever(found[2]) < ever(found[1]) < 0.07


def test_strata_with_one_unit_or_none_keep_the_level(rng):
    """Five units an hour."""
    units = split(rng, RAMP.repeat(24), 5, RUNS // 4)
    pair = of_means(converted(rng, units, 0.1 * DRIFT.repeat(24)), np.arange(24 * DAYS), True)
    found = [pair.p_values(plan, looks_a_day=24) for plan in (None, PLAN)]
    print(f"\nfive units an hour, by hour: {ever(found[0]):.2%} / {ever(found[1]):.2%}")
    assert all(map(keeps_level, found))


DEVICES = {"phone": 0.6, "desktop": 0.3, "tablet": 0.1}


def arrivals(rng, shares, runs, lost=(0.05, 0.05), daily=DAILY):
    """What `split_p_values` takes. The devices' mix drifts, and some units see both arms."""
    mix = np.array([*DEVICES.values()])[:, None] * [np.ones(DAYS), DRIFT, DRIFT[::-1]]
    units = np.moveaxis(rng.multinomial(daily, (mix / mix.sum(axis=0)).T, (runs, DAYS)), -1, 0)
    treated = rng.binomial(units, np.broadcast_to(shares, mix.shape)[:, None])
    units = np.array([units - treated, treated])
    crossed = rng.binomial(units, np.reshape(lost, (2, 1, 1, -1)))
    return units - crossed, crossed.sum(axis=1)


@pytest.mark.parametrize(
    ("name", "shares", "phases"),
    [("the ramp", RAMP, PHASES), ("eight phases", np.where(DAY // 5 % 2, 0.5, 0.2), DAY // 5)],
)
def test_sound_phases_pass_the_split_checks(rng, name, shares, phases):
    """Older phases have lost more of their units to a second arm, but both arms alike."""
    counts = arrivals(rng, shares, RUNS, [0.1 / (1 + phases)] * 2)
    for check, p_values in strata.split_p_values(*counts, shares, phases).items():
        rates = (ever(p_values[:, None], level) for level in (0.001, 0.05))
        print(f"\n{name}, {check}: " + "{:.3%} under 0.001, {:.2%} under 0.05".format(*rates))
        assert keeps_level(p_values[:, None], 0.001)
        assert keeps_level(p_values[:, None], 0.05)


def test_a_ramp_fails_the_split_checks_without_its_phases(rng):
    counts = arrivals(rng, RAMP, FEW_RUNS, [0.1 / (1 + PHASES)] * 2)
    for check, p_values in strata.split_p_values(*counts, np.full(DAYS, 0.5), POOLED).items():
        assert (p_values < 0.001).mean() > 0.9, check


# For a fault of x: the treatment's real share by device and day, and the share that each arm loses.
FAULTS = {
    "sample ratio": lambda x: (RAMP - x * (PHASES == 2), (0.05, 0.05)),
    "time": lambda x: (RAMP - x * (DAY >= 27), (0.05, 0.05)),
    "segment": lambda x: (RAMP - np.outer([0, x, 0], PHASES == 2), (0.05, 0.05)),
    "crossover": lambda x: (RAMP, (0.05, 0.05 + x)),
}


@pytest.mark.parametrize("check", FAULTS)
def test_a_fault_of_five_points_within_a_phase_is_caught(rng, check):
    caught = {}
    for size in (0.03, 0.05):
        shares, lost = FAULTS[check](size)
        p_values = strata.split_p_values(*arrivals(rng, shares, FEW_RUNS, lost), RAMP, PHASES)
        caught[size] = (p_values[check] < 0.001).mean()
    print(f"\nfaults by {check}: three points {caught[0.03]:.1%}, five points {caught[0.05]:.1%}")
    assert caught[0.05] > 0.9


def activation_p_values(rng, shares, rates, labels):
    """120,000 units in all."""
    arms = converted(rng, split(rng, shares, 3000), rates)
    return of_means(arms, labels, is_binary=True).p_values(alpha=0.01)


@pytest.mark.parametrize(
    ("name", "shares", "drift", "labels"),
    [("50/50", np.full(DAYS, 0.5), 1, POOLED), ("the ramp", RAMP, DRIFT, PHASES)],
)
def test_equal_activation_rarely_raises_the_alarm(rng, name, shares, drift, labels):
    p_values = activation_p_values(rng, shares, 0.3 * drift, labels)
    print(f"\nequal activation, {name}: {ever(p_values, 0.01):.2%}")
    assert keeps_level(p_values, 0.01)


@pytest.mark.parametrize(("excess", "least", "most"), [(0.05, 0.9, 1), (0.02, 0.01, 0.25)])
def test_only_a_large_excess_of_activation_is_caught(rng, excess, least, most):
    rates = np.reshape([0.3, 0.3 * (1 + excess)], (2, 1, 1))
    p_values = activation_p_values(rng, np.full(DAYS, 0.5), rates, POOLED)
    at_the_end, at_any = ever(p_values[:, -1:], 0.01), ever(p_values, 0.01)
    print(f"\n{excess:.0%} more activate: {at_the_end:.1%} at the end, {at_any:.1%} at any look")
    assert least < at_the_end <= at_any <= most


def test_weights_by_traffic_would_have_far_less_power(rng):
    arms = converted(rng, split(rng, RAMP), 0.1 * DRIFT * np.reshape([1, 1.1], (2, 1, 1)))
    by_h, by_traffic = (
        ever(of_means(arms, DAY, True, weigh).p_values())
        for weigh in (strata.stratum_weight, lambda a, b: (a + b) * (a * b > 0))
    )
    print(f"\npower for a lift of 10%: {by_h:.1%} by h, {by_traffic:.1%} by traffic")
    assert by_h > 2 * by_traffic


@pytest.mark.parametrize(("daily", "is_enough"), [(2400, True), (200_000, False)])
def test_a_day_is_too_long_a_stratum_for_much_traffic_and_a_change_at_noon(rng, daily, is_enough):
    """From 10% to 50% on the third of 14 days. Mornings convert at 9%, and afternoons at 11%."""
    hour = np.arange(14 * 24)
    units = split(rng, np.where(hour < 60, 0.1, 0.5), daily // 24, RUNS // 4)
    arms = converted(rng, units, np.where(hour % 24 < 12, 0.09, 0.11))
    days = [sums.reshape(2, 2, -1, 14, 24).sum(axis=-1) for sums in arms]
    by_day = of_means(days, DAY[:14], True).p_values()
    by_hour = of_means(arms, hour, True).p_values(looks_a_day=24)
    print(f"\nat noon, {daily} a day: {ever(by_day):.2%} by day, {ever(by_hour):.2%} by hour")
    assert keeps_level(by_hour)
    assert keeps_level(by_day) if is_enough else ever(by_day) > 0.25


def test_no_strata_mend_a_ramp_that_moves_control_units(rng):
    """From 10% to 50% on day 15, by a hash of the unit, so that 4 in 9 control units change arms.

    Only the regulars come back that day and are seen in both. They are 30% of the units, and
    convert at 20% where the others do at 5%.
    """
    is_later = DAY >= 14
    units = split(rng, np.where(is_later, 0.5, 0.1))
    regulars = rng.binomial(units, 0.3)
    moved = rng.binomial(regulars, [[4 / 9 * ~is_later], [0 * DAY]])
    groups = [(units - regulars, 0.05), (regulars - moved, 0.2), (moved, 0.2)]
    others, staying, moving = (np.array(converted(rng, *group)) for group in groups)
    first = of_means(others + staying + moving, DAY, True).p_values()
    dropped = np.where(is_later, of_means(others + staying, DAY, True).p_values(), first)
    checks = strata.split_p_values(
        (units - moved)[:, None], moved, np.where(is_later, 0.5, 0.1), is_later.astype(int)
    )
    caught = (checks["crossover"] < 0.001).mean()
    print(
        f"\nmoved units: {ever(dropped):.2%} dropped, {ever(first):.2%} kept; {caught:.1%} caught"
    )
    assert not keeps_level(dropped)
    assert keeps_level(first)
    assert caught > 0.99


START, HOUR = np.datetime64("2026-01-05", "us"), np.timedelta64(1, "h")
PER_ORDER = {"event_name": "basket", "denominator_event_name": "orders", "cuped_days": 1}
METRICS = {
    "rate": {"event_name": "signup"},
    "open": {"event_name": "order", "aggregation": "sum"},
    "ratio": PER_ORDER | {"aggregation": "sum", "denominator_aggregation": "sum"},
    "median": {"event_name": "spend", "aggregation": "sum", "quantile": 0.5},
    "events": {
        "event_name": "load",
        "aggregation": "per_event",
        "quantile": 0.9,
        "window_hours": 3,
    },
}
MOMENTS = {name: name for name in vars(strata.Arm(0, 0, 0))} | {"units": "effective_units"}


def at(day, hour):
    return START + (24 * day + hour) * HOUR


def simulated_arm(rng, day, ids):
    """Its events as tables, and for each metric what the fast copies take."""

    def events(name, unit, values, days=None, hour=7):
        times = at(day[unit] if days is None else days, hour)
        columns = {"unit_id": ids[unit], "event_at": times, "event_value": values.astype(float)}
        return pa.table(columns | {"event_name": pa.repeat(name, len(unit))})

    everyone, signed_up = np.arange(len(day)), rng.random(len(day)) < 0.2 * DRIFT[day]
    unit, ordered = np.nonzero((rng.random((len(day), DAYS)) < 0.05) & (day[:, None] <= DAY))
    amounts, parts = rng.lognormal(3, 1, len(unit)), baskets(rng, day)
    (spent, _), (loads, owner) = spend(rng, day), page_loads(rng, day)
    tables = [
        events("signup", everyone[signed_up], np.ones(signed_up.sum())),
        events("order", unit, amounts, ordered),
        *map(events, ["basket", "orders"] * 2, [everyone] * 4, parts, [None] * 4, [7, 7, 5, 5]),
        events("spend", everyone, spent),
        events("load", owner, loads),
    ]
    return tables, {
        "rate": products(day, [signed_up * 1.0], DAYS)[:, :, None],
        "open": orders_so_far(day, unit, ordered, amounts)[:, :, None],
        "ratio": products(day, parts, DAYS)[:, :, None],
        "median": Buckets(DAYS, day, spent),
        "events": Buckets(DAYS, day, loads, owner),
    }


def exposures(name, arm, day, ids, device=None, hour=6):
    names = {"experiment_id": name, "arm": "ab"[arm]}
    return pa.table(
        {column: pa.repeat(text, len(ids)) for column, text in names.items()}
        | {"unit_id": ids, "exposed_at": at(day, hour)}
        | {"device": pa.array([*DEVICES]).take(0 * day if device is None else device)}
    )


def ramp_rows(name):
    return [
        {"experiment_id": name, "arm": arm, "weight": weight}
        | {"starts_at": at(day, 0).item() if day else None}
        for day in (0, 7, 14)
        for arm, weight in (("a", 1 - RAMP[day]), ("b", RAMP[day]))
    ]


def test_these_combinations_are_those_of_the_models(rng, tmp_path):
    units = split(rng, RAMP, 100, 1)[:, 0]
    assert {0, 1, 2} <= set(units[1])
    days = [np.repeat(DAY, counts) for counts in units]
    ids = [np.arange(len(day)) + 10_000 * arm for arm, day in enumerate(days)]
    tables, arms = zip(*map(partial(simulated_arm, rng), days, ids), strict=True)
    settings = {"control_arm": "a", "started_at": START.item(), "ended_at": at(DAYS, 0).item()}
    names = {"by phase": "phase", "by day": "day"}
    project = Project(tmp_path).load(
        experiments=[
            settings | {"experiment_id": name, "strata": kind, "planned_days": PLAN}
            for name, kind in names.items()
        ],
        arms=ramp_rows("by phase"),
        metrics=[{"metric_id": name} | columns for name, columns in METRICS.items()],
        exposures=pa.concat_tables(
            exposures(name, arm, days[arm], ids[arm]) for name in names for arm in (0, 1)
        ),
        events=pa.concat_tables(tables[0] + tables[1]),
    )
    project.run("seqab_history")
    has_variance = units[1].cumsum() > 1
    moments, history = project.rows("seqab_pair_moments"), project.rows("seqab_history")

    def series(rows, column, *key):
        own = [row for row in rows if (row["experiment_id"], row["metric_id"], row["arm"]) == key]
        return np.array([row[column] for row in sorted(own, key=lambda r: r["look_at"])], float)

    for metric, columns in METRICS.items():
        both = [arm[metric] for arm in arms]
        if "quantile" in columns:
            pairs = of_quantiles([both], DESIGNS, columns["quantile"])
        else:
            pairs = compared(both, is_binary=metric == "rate")
        for name in names:
            pair, key = pairs[name], (name, metric)
            expected = [(moments, "pair_weight", "b", pair.clock)]
            for arm, found in zip("ab", vars(pair.comparison).values(), strict=True):
                expected += [(moments, MOMENTS[k], arm, x) for k, x in vars(found).items()]
            # A window starts the plan's clock later.
            if "window_hours" not in columns:
                expected += [
                    (history, "plan_share", "b", strata.plan_shares(pair.clock, PLAN)),
                    (history, "p_value", "b", pair.p_values(PLAN)),
                ]
            for rows, column, arm, values in expected:
                real = series(rows, column, *key, arm)[:DAYS][has_variance]
                real = np.nan_to_num(real, nan=1) if column == "p_value" else real
                values = np.broadcast_to(values, (1, DAYS))[0, has_variance]
                np.testing.assert_allclose(real, values, rtol=1e-8, err_msg=f"{key} {column}")


def test_these_split_checks_are_those_of_the_models(rng, tmp_path):
    """On a run with every fault, so that no p-value is simply 1."""
    shares = RAMP + (PHASES == 2) * np.array([[0], [-0.15], [0]]) - 0.15 * (DAY >= 27)
    stayed, crossed = arrivals(rng, shares, 1, (0.03, 0.1), daily=200)
    tables = []
    for arm in (0, 1):
        device, day = np.divmod(np.repeat(np.arange(3 * DAYS), stayed[arm].ravel()), DAYS)
        tables.append(exposures("ramp", arm, day, 10_000 * arm + np.arange(len(day)), device))
        day = np.repeat(DAY, crossed[arm, 0])
        ids = 10_000 * (2 + arm) + np.arange(len(day))
        tables += [exposures("ramp", arm, day, ids), exposures("ramp", 1 - arm, day, ids, hour=7)]
    project = Project(tmp_path, seqab_segments=["device"]).load(
        experiments=[{"experiment_id": "ramp", "control_arm": "a"}],
        arms=ramp_rows("ramp"),
        metrics=[{"metric_id": "rate"} | METRICS["rate"]],
        exposures=pa.concat_tables(tables),
        events=[{"unit_id": 0, "event_name": "signup", "event_at": at(DAYS - 1, 8).item()}],
    )
    project.run("seqab_health")
    real = project.engine.execute("""
        select split_check, min(p_value) from seqab_int_split_checks group by split_check
        union all select 'sample ratio', min(srm_p_value) from seqab_health
    """)
    p_values = strata.split_p_values(stayed, crossed, RAMP, PHASES, is_read_daily=False)
    found = {check: runs[0] for check, runs in p_values.items()}
    assert max(found.values()) < 0.5
    assert dict(real) == pytest.approx(found, rel=1e-6, abs=0)
