"""Many small experiments, each with units and events of its own, that share one dbt run."""

from collections import defaultdict
from datetime import datetime
from itertools import count

EXPOSED = datetime(2026, 3, 3, 10)
LATER = datetime(2026, 3, 3, 15)


class Cases:
    def __init__(self):
        self.inputs, self.ids = defaultdict(list), count()

    def experiment(self, name, metrics, weights=None, **settings):
        """`metrics` has each metric's columns by its id."""
        key = {"experiment_id": name}
        self.inputs["experiments"].append(key | {"control_arm": "a"} | settings)
        for metric, columns in metrics.items():
            if {"metric_id": metric} | columns not in self.inputs["metrics"]:
                self.inputs["metrics"].append({"metric_id": metric} | columns)
            self.inputs["experiment_metrics"].append(key | {"metric_id": metric})
        for arm, weight in (weights or {}).items():
            self.inputs["arms"].append(key | {"arm": arm, "weight": weight})

    def units(self, experiment, arm, number, time=EXPOSED, **segments):
        ids = [next(self.ids) for _ in range(number)]
        row = {"experiment_id": experiment, "arm": arm, "exposed_at": time} | segments
        self.inputs["exposures"] += [row | {"unit_id": unit} for unit in ids]
        return ids

    def also_in(self, experiment, arm, units, time=LATER):
        row = {"experiment_id": experiment, "arm": arm, "exposed_at": time}
        self.inputs["exposures"] += [row | {"unit_id": unit} for unit in units]

    def events(self, units, name, time=LATER, value=None, **cells):
        row = {"event_name": name, "event_at": time, "event_value": value} | cells
        self.inputs["events"] += [row | {"unit_id": unit} for unit in units]

    def tables(self, **text_columns):
        """The inputs, with the named columns of each as text."""
        return {
            name: [
                row | {c: str(row[c]) for c in text_columns.get(name, ()) if row[c] is not None}
                for row in rows
            ]
            for name, rows in self.inputs.items()
        }
