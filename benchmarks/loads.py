"""Generated inputs. Every value is a hash of its row number, so a load is the same on every run."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Self

import duckdb

START = datetime(2026, 1, 5)
DAY_US = 86_400_000_000

PLAIN_METRICS = """
    from (values
        ('revenue', 'purchase', 'sum'), ('conversion', 'purchase', 'conversion'),
        ('views', 'view', 'count'), ('clicks', 'click', 'count'), ('searches', 'search', 'count')
    ) as metrics (metric_id, event_name, aggregation)
"""
RICH_METRICS = """
    from (values
        ('revenue', 'purchase', 'sum', 168, null, 7),
        ('basket', 'purchase', 'sum', null, 'purchase', null),
        ('views', 'view', 'count', null, null, 7),
        ('clicks', 'click', 'count', 72, null, null),
        ('searches', 'search', 'count', null, null, null)
    ) as metrics (
        metric_id, event_name, aggregation, window_hours, denominator_event_name, cuped_days
    )
"""
EVEN_MIX = ("purchase", "view", "click", "search")
VISIT_MIX = (*["view"] * 6, "click", "click", "search", "purchase")


@dataclass(frozen=True)
class Load:
    """Units arrive at a steady rate, and so do visits, each from a unit that has already arrived.

    So every event counts, rows are in time order as logs are, and ids say nothing about time.
    """

    units: int = 4_000_000
    events: int = 40_000_000
    events_a_visit: int = 1
    event_mix: tuple[str, ...] = EVEN_MIX
    experiments: int = 10
    experiments_a_unit: int = 1
    days: int = 30
    look_every: str = "day"
    has_text_ids: bool = False
    is_rich: bool = False

    @property
    def end(self) -> datetime:
        return START + timedelta(days=self.days)

    @property
    def one_look(self) -> str:
        """The file of hand-written SQL that has this load's metrics."""
        return "rich_values.sql" if self.is_rich else "unit_values.sql"

    def scaled(self, factor: float) -> Self:
        return replace(self, units=round(self.units * factor), events=round(self.events * factor))

    def tiny(self) -> Self:
        """The same kind of project on a few thousand rows, to measure what any run costs."""
        return replace(self, units=500, events=5000, experiments=10, look_every="day")

    def in_bursts(self) -> Self:
        return replace(self, units=self.units // 8, events_a_visit=20, event_mix=VISIT_MIX)

    @property
    def unit_id(self) -> str:
        scrambled = "(unit * 2654435761 % 1099511627689)"
        return "md5(unit::varchar)::uuid::varchar" if self.has_text_ids else scrambled

    def visitor(self) -> str:
        """The unit of event `i`."""
        first = f"(i - i % {self.events_a_visit})"
        return f"hash({first}) % ({first} * {self.units} // {self.events} + 1)"

    def experiments_and_exposures(self) -> str:
        return f"""
            create table experiments as
            select 'experiment_' || i as experiment_id, 'control' as control_arm,
                '{self.look_every}' as look_every
            from range({self.experiments}) as t (i);

            create table exposures as
            select
                'experiment_' || (hash(unit, 'experiment') % {self.experiments} + slot)
                    % {self.experiments} as experiment_id,
                {self.unit_id} as unit_id,
                -- One unit in 100 is exposed again, and one of those in 20 in the other arm.
                ['control', 'treatment'][
                    1 + (hash(unit * 8 + slot) % 2 + (again = 1 and unit % 2000 = 0)::int)::int % 2
                ] as arm,
                'country_' || hash(unit, 'country') % 5 as country,
                timestamp '{START}' + to_days(again::int)
                    + to_microseconds((unit / {self.units} * {self.days * DAY_US})::bigint)
                    as exposed_at
            from range({self.units}) as u (unit), range({self.experiments_a_unit}) as s (slot),
                range(2) as a (again)
            where again = 0 or unit % 100 = 0
            order by exposed_at;
        """


@dataclass(frozen=True)
class Years(Load):
    """The same units keep coming back, and a 14-day experiment starts every second day."""

    @classmethod
    def of(cls, days: int, scale: float = 1) -> Self:
        return cls(units=50_000, events=10_000 * days, days=days).scaled(scale)

    @property
    def one_look(self) -> str:
        return "ended_values.sql"

    def tiny(self) -> Self:
        return replace(super().tiny(), days=20)

    def visitor(self) -> str:
        return f"hash(i) % {self.units}"

    def experiments_and_exposures(self) -> str:
        """At each event, its unit is exposed to each running experiment with probability 1/4."""
        return f"""
            create table experiments as
            select 'experiment_' || i as experiment_id, 'control' as control_arm,
                timestamp '{START}' + to_days(2 * i::int) as started_at,
                started_at + interval 14 days as ended_at
            from range({self.days // 2}) as t (i);

            create table exposures as
            select
                'experiment_' || number as experiment_id,
                unit_id,
                ['control', 'treatment'][1 + (hash(unit_id * 1000 + number) % 2)::int] as arm,
                event_at as exposed_at
            from (
                select *, rowid as i, date_diff('day', timestamp '{START}', event_at) // 2 - age
                    as number
                from events, range(7) as ages (age)
            )
            where number >= 0 and hash(i * 1000 + number) % 4 = 0
            order by exposed_at;
        """


def generate(load: Load, path: Path) -> Path:
    mix, span = list(load.event_mix), load.days * DAY_US
    with duckdb.connect(path) as connection:
        connection.execute(f"""
            create table metrics as {RICH_METRICS if load.is_rich else PLAIN_METRICS};

            create table events as
            select
                {load.unit_id} as unit_id,
                {mix}[1 + (hash(-i) % {len(mix)})::int] as event_name,
                timestamp '{START}'
                    + to_microseconds(((i + 0.5) / {load.events} * {span})::bigint) as event_at,
                case when event_name = 'purchase' then hash(i + {load.events}) % 10000 / 100 end
                    as event_value
            from (select i, ({load.visitor()})::bigint as unit from range({load.events}) as t (i));

            {load.experiments_and_exposures()}
        """)
    return path
