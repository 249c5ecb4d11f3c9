"""What phases, strata, exclusions and links cost. It does without dbt, whose time is all fixed."""

import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import duckdb

from benchmarks.agreement import ALL_MOMENTS, LAST_MOMENTS, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import DAY_US, START, Load, generate
from benchmarks.measure import Run, measure_script
from benchmarks.project import INPUTS
from benchmarks.studies import Bench
from seqab.runner.build import Build
from seqab.runner.macros import Macro
from seqab_udfs import register

LINKED = {
    "seqab_experiments": "raw.main.user_experiments",
    "seqab_metrics": "raw.main.device_metrics",
    "seqab_events": None,
    "seqab_sources": {
        "events": {"from": "raw.main.device_events", "unit_id": {"device": "device_id"}}
    },
    "seqab_identities": {
        "logins": {
            "from": "raw.main.logins",
            "ids": {"device": "device_id", "user": "user_id"},
            "linked_at": "linked_at",
        }
    },
}
# Each contender's vars, beside those of a plain run.
VARIANTS: dict[str, dict[str, Any]] = {
    "plain": {},
    "phases": {"seqab_arms": "raw.main.phases"},
    "days": {"seqab_experiments": "raw.main.daily_experiments"},
    "exclusions": {"seqab_exclusions": "raw.main.exclusions"},
    "links": LINKED,
}


@dataclass(frozen=True)
class Contender:
    load: Load
    raw: Path
    variant: str
    overrides: Mapping[str, Macro] | None = None

    @property
    def database(self) -> Path:
        name = "_".join([self.raw.stem, self.variant, *(self.overrides or ())])
        return self.raw.with_name(f"{name}.duckdb")

    def run(self) -> Run:
        """Into an empty file, as dbt would."""
        self.database.unlink(missing_ok=True)
        variables = {f"seqab_{name}": f"raw.main.{name}" for name in INPUTS}
        variables |= {"seqab_as_of": str(self.load.end)} | VARIANTS[self.variant]
        start = time.perf_counter()
        with duckdb.connect(self.database) as connection:
            connection.execute(f"attach '{self.raw}' as raw (read_only)")
            connection.execute("set enable_progress_bar = false")
            register(connection)
            Build(connection, variables, self.overrides).run()
        return Run(time.perf_counter() - start, 0)

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        with duckdb.connect(self.database, read_only=True) as connection:
            return connection.sql(sql).fetchall()

    def value(self, sql: str) -> Any:
        return self.query(sql)[0][0]


def generate_all(load: Load, path: Path) -> Path:
    """The load, and the inputs of every variant. A unit's device is a hash, so some share one."""
    device = f"(hash(unit_id) % {2 * load.units})::bigint"
    with duckdb.connect(generate(load, path)) as connection:
        connection.execute(f"""
            create table daily_experiments as select *, 'day' as strata from experiments;
            create table user_experiments as select *, 'user' as unit_type from experiments;

            create table phases as
            select experiment_id, arm, 1 as weight,
                timestamp '{START}' + to_days(nullif(phase, 0)::int * {load.days // 3}) as starts_at
            from experiments, (values ('control'), ('treatment')) as arms (arm),
                range(3) as phases (phase);

            create table exclusions as
            select {load.unit_id} as unit_id from range(1, {load.units}, 4) as units (unit);

            create table device_metrics as
            select metric_id, aggregation, 'events' as source,
                format('event_name = ''{{}}''', event_name) as filter,
                case when aggregation = 'sum' then 'event_value' end as value_column
            from metrics;

            create table device_events as
            select {device} as device_id, * exclude (unit_id) from events;

            create table logins as
            select {device} as device_id, unit_id as user_id,
                min(exposed_at) + to_seconds(hash(-unit_id) % 600) as linked_at
            from exposures group by unit_id order by linked_at;
        """)
    return path


def add_shared_device(load: Load, raw: Path, copy: Path) -> int:
    """One unit in 40 logs in on it. Returns the number of its events, which all count for one."""
    events, span = load.events // 100, (load.days - 1) * DAY_US
    with duckdb.connect(shutil.copy(raw, copy)) as connection:
        connection.execute(f"""
            insert into logins
            select -1, user_id, linked_at from logins
            where user_id in (select {load.unit_id} from range(1, {load.units}, 40) as t (unit));

            insert into device_events
            select -1, 'view', timestamp '{START}' + interval 1 day
                + to_microseconds((i / {events} * {span})::bigint), null
            from range({events}) as t (i);
        """)
    return events


def check(whole: dict[str, Contender]) -> None:
    """That each feature is at work. Strata leave the pooled moments as they were."""
    plain = whole["plain"]
    for name, strata in {"phases": 3, "days": plain.load.days}.items():
        check_same(f"A run with {name}", plain.query(ALL_MOMENTS), whole[name].query(ALL_MOMENTS))
        check_same(name, whole[name].query("select max(strata) from seqab_results"), [[strata]])
    excluded = "select sum(excluded_units) from seqab_health where look_at = '{}'"
    found = whole["exclusions"].query(excluded.format(plain.load.end))
    check_same("The list", found, [[len(range(1, plain.load.units, 4))]])


def study(bench: Bench) -> Iterator[Figure]:
    load, folder = bench.load, bench.folder
    raw = generate_all(load, folder / "raw.duckdb")
    tiny_raw = generate_all(load.tiny(), folder / "tiny.duckdb")
    shared_events = add_shared_device(load, raw, folder / "shared.duckdb")
    whole = {name: Contender(load, raw, name) for name in VARIANTS}
    shared = Contender(load, folder / "shared.duckdb", "links")
    with_views = Contender(load, raw, "links", {"view_or_shared_cte": lambda: "view"})
    tiny = {name: Contender(load.tiny(), tiny_raw, name) for name in VARIANTS}
    # The first runs also import modules and load templates.
    for name in ("days", "links"):
        tiny[name].run()
    # The first large run is slower by half, whichever it is.
    whole["plain"].run()

    look = Path(__file__).with_name("linked_values.sql").read_text().format(as_of=load.end)
    runs = bench.race(
        **{name: each.run for name, each in whole.items()},
        with_views=with_views.run,
        shared=shared.run,
        baseline=partial(measure_script, sys.executable, "baseline.py", raw, look),
        **{f"tiny_{name}": each.run for name, each in tiny.items()},
    )
    check(whole)
    check_same("The baseline", whole["links"].query(LAST_MOMENTS), runs["baseline"].result)
    check_same("The fast path", whole["links"].query(ALL_MOMENTS), with_views.query(ALL_MOMENTS))
    views = f"select round(sum(units * mean)) from ({LAST_MOMENTS}) where metric_id = 'views'"
    counted = shared.value(views) - whole["links"].value(views)
    check_same("The shared device", [[counted]], [[shared_events]])

    net = {name: runs[name].seconds - runs[f"tiny_{name}"].seconds for name in VARIANTS}
    yield ratio("Three phases over a plain run, net", net["phases"], net["plain"])
    yield ratio("Strata by day over a plain run, net", net["days"], net["plain"])
    yield ratio("A million excluded units over a plain run, net", net["exclusions"], net["plain"])
    yield ratio(
        "Events through 4 million links, net, over one look with the same join",
        net["links"],
        runs["baseline"].seconds,
    )
    yield ratio(
        "A plain run, with no links, net, over one look with the join through links",
        net["plain"],
        runs["baseline"].seconds,
    )
    yield ratio(
        "Links without their fast path over with it, net",
        runs["with_views"].seconds - runs["tiny_links"].seconds,
        net["links"],
    )
    yield ratio(
        "Links with a shared device over without, net",
        runs["shared"].seconds - runs["tiny_links"].seconds,
        net["links"],
    )
    yield Figure(
        "Times that each event of that device counts",
        counted / shared_events,
        f"{counted:,.0f} over {shared_events:,} events",
    )
