"""Generated inputs. Every value is a hash of its row number, so a load is the same on every run."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import duckdb

START = datetime(2026, 1, 5)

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


@dataclass(frozen=True)
class Load:
    units: int = 4_000_000
    events: int = 40_000_000
    experiments: int = 10
    experiments_a_unit: int = 1
    days: int = 30
    look_every: str = "day"
    has_text_ids: bool = False
    is_rich: bool = False

    @property
    def end(self) -> datetime:
        return START + timedelta(days=self.days)

    def scaled(self, factor: float) -> "Load":
        return replace(self, units=round(self.units * factor), events=round(self.events * factor))

    def tiny(self) -> "Load":
        """The same kind of project on a few thousand rows, to measure what any run costs."""
        return replace(self, units=500, events=5000, experiments=10, look_every="day")


def generate(load: Load, path: Path) -> Path:
    """Units arrive at a steady rate, and so do events, each from a unit that has already arrived.

    So every event counts, rows are in time order as logs are, and ids say nothing about time.
    """
    span = load.days * 86_400_000_000
    arrived = f"(i * {load.units} // {load.events} + 1)"
    scrambled = "(unit * 2654435761 % 1099511627689)"
    unit_id = "md5(unit::varchar)::uuid::varchar" if load.has_text_ids else scrambled
    with duckdb.connect(path) as connection:
        connection.execute(f"""
            create table experiments as
            select 'experiment_' || i as experiment_id, 'control' as control_arm,
                '{load.look_every}' as look_every
            from range({load.experiments}) as t (i);

            create table metrics as {RICH_METRICS if load.is_rich else PLAIN_METRICS};

            create table exposures as
            select
                'experiment_' || (hash(unit, 'experiment') % {load.experiments} + slot)
                    % {load.experiments} as experiment_id,
                {unit_id} as unit_id,
                -- One unit in 100 is exposed again, and one of those in 20 in the other arm.
                ['control', 'treatment'][
                    1 + (hash(unit * 8 + slot) % 2 + (again = 1 and unit % 2000 = 0)::int)::int % 2
                ] as arm,
                'country_' || hash(unit, 'country') % 5 as country,
                timestamp '{START}' + to_days(again::int)
                    + to_microseconds((unit / {load.units} * {span})::bigint) as exposed_at
            from range({load.units}) as u (unit), range({load.experiments_a_unit}) as s (slot),
                range(2) as a (again)
            where again = 0 or unit % 100 = 0
            order by exposed_at;

            create table events as
            select
                {unit_id} as unit_id,
                ['purchase', 'view', 'click', 'search'][1 + (hash(-i) % 4)::int] as event_name,
                timestamp '{START}'
                    + to_microseconds(((i + 0.5) / {load.events} * {span})::bigint) as event_at,
                case when event_name = 'purchase' then hash(i + {load.events}) % 10000 / 100 end
                    as event_value
            from (
                select i, (hash(i) % {arrived})::bigint as unit from range({load.events}) as t (i)
            );
        """)
    return path
