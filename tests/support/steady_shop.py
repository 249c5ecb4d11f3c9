"""A shop in which 100 units come each day, and a fifth of each arm's order an hour later."""

from datetime import timedelta

import pyarrow as pa

from tests.support import in_process, literal_moments
from tests.support.compare import assert_same_rows
from tests.support.literal_units import Rules
from tests.support.living_shop import AUDIT_CODES, Shop
from tests.support.project import to_arrow
from tests.support.random_shop import DAY, HOUR, START, event

EXPERIMENT = {"experiment_id": "test", "control_arm": "a"}
BOUGHT = {"metric_id": "bought", "event_name": "order"}
REVENUE = {"metric_id": "revenue", "event_name": "order", "aggregation": "sum"}
WITH_WARNINGS = ("run", "--select", "+seqab_state_ledger", "+seqab_diagnostics")


def day_of(row):
    return ((row.get("event_at") or row["exposed_at"]) - START) / DAY


def units_of(days, experiment="test"):
    return [
        {
            "experiment_id": experiment,
            "unit_id": unit,
            "arm": "ab"[unit % 2],
            "exposed_at": START + unit // 100 * DAY + timedelta(minutes=5 + unit % 100 * 13),
        }
        for unit in range(100 * days[0], 100 * (days[-1] + 1))
    ]


def events_of(units, name="order", every=5, after=HOUR):
    return [
        event(unit, name, row["exposed_at"] + after, 10.0 + unit % 7) | {"status": "paid"}
        for row in units
        if (unit := row["unit_id"]) // 2 % every == 0
    ]


class SteadyShop:
    """`exposures` and `events` are the truth. A run is given those that have not been purged."""

    state, builds = Shop.state, Shop.builds

    def __init__(self, project, through_dbt=False, days=20):
        self.project, self.through_dbt = project, through_dbt
        project.vars["seqab_incremental"] = True
        self.exposures = units_of(range(days))
        self.events = events_of(self.exposures)
        self.experiments, self.metrics = [EXPERIMENT], [BOUGHT, REVENUE]
        self.purged = {"exposures": -99, "events": -99}
        self.also_builds, self.rules = [], Rules()

    def purge(self, day, *tables):
        self.purged |= dict.fromkeys(tables or self.purged, day)

    def load(self, day, hidden=lambda row: False):
        self.project.as_of = START + day * DAY
        for name, rows in {"exposures": self.exposures, "events": self.events}.items():
            kept = [day_of(row) >= self.purged[name] and not hidden(row) for row in rows]
            self.project.load(**{name: to_arrow(rows).filter(pa.array(kept))})
        self.project.load(experiments=self.experiments, metrics=self.metrics)
        self.project.load(
            **{x: rows for x in ("arms", "exclusions") if (rows := getattr(self.rules, x))}
        )

    def run(self, day, hidden=lambda row: False, full_refresh=False, **settings):
        """Returns what the audit and the check for gaps say: each code, and its metric."""
        self.load(day, hidden)
        variables = self.project.vars
        self.project.vars = variables | {f"seqab_{name}": x for name, x in settings.items()}
        if self.through_dbt:
            more = [f"+{name}" for name in self.also_builds] + ["--full-refresh"] * full_refresh
            self.log = self.project.dbt(*WITH_WARNINGS, *more).stdout
        else:
            in_process.run_with_state(self.project, full_refresh, self.also_builds)
        self.project.vars = variables
        found = self.project.rows("seqab_diagnostics")
        return {(row["code"], row["metric_id"]) for row in found if row["code"] in AUDIT_CODES}

    def problem(self, code, metric_id=None):
        return self.project.row("seqab_diagnostics", code=code, metric_id=metric_id)

    def expected(self, **instead):
        names = ("experiments", "metrics", "exposures", "events")
        inputs = (instead.get(name, getattr(self, name)) for name in names)
        segments = self.project.vars.get("seqab_segments", ())
        return list(literal_moments.moments(*inputs, self.project.as_of, segments, self.rules))

    def check(self, **instead):
        assert_same_rows(self.project.rows("seqab_moments"), self.expected(**instead))

    def measured(self):
        return {row["metric_id"] for row in self.project.rows("seqab_moments")}

    def remaining(self):
        """As keywords of `check`."""
        return {
            name: [row for row in getattr(self, name) if day_of(row) >= day]
            for name, day in self.purged.items()
        }


def on_both(code):
    return {(code, "bought"), (code, "revenue")}
