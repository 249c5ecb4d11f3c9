"""On a warehouse, where each dbt run is slow, the tests of several files share a project.

A guest is a test file with a function `make_inputs`. Its experiments, metrics and event names get
a prefix that keeps them apart from the other guests', and it reads its own rows without that.
An experiment has looks up to the latest row of any input. So in the shop, which runs as of AS_OF
with the segment `country`, a guest with exposures must have a row in the last period.
"""

from collections import defaultdict
from functools import cache
from importlib import import_module

from tests.support import wide_shop
from tests.support.project import ENGINE, Project
from tests.support.random_shop import AS_OF

PROJECTS = {
    "shop": (
        "tests/pipeline/test_literal.py",
        "tests/pipeline/test_precision.py",
        "tests/pipeline/test_sql_inference.py",
        "tests/pipeline/test_wide_metrics.py",
        "tests/warehouses/test_hand_off.py",
    ),
    "cases": (
        "tests/pipeline/test_planned_days.py",
        "tests/pipeline/test_quantiles.py",
        "tests/ordinary_data/test_picked_rows.py",
        "tests/ordinary_data/test_thin_data.py",
    ),
}
GUESTS = {guest: name for name, guests in PROJECTS.items() for guest in guests}
_NAMES = ("experiment_id", "metric_id", "after_metric", "event_name", "denominator_event_name")


def alone(folder, inputs, engine=ENGINE, **variables):
    """A project of these inputs only, which is not yet run. `sources` are those of wide_shop."""
    project = Project(folder, engine, AS_OF, **{"seqab_segments": ["country"]} | variables)
    project.load(**{name: rows for name, rows in inputs.items() if name != "sources"})
    return wide_shop.load(project, inputs["sources"]) if "sources" in inputs else project


def built(file, tmp_path_factory):
    """The project of the guest in this file. On DuckDB a run is quick, so it has one of its own."""
    (guest,) = (path for path in GUESTS if file.endswith(path))
    if ENGINE.name != "duckdb":
        return Guest(_shared(GUESTS[guest], tmp_path_factory.getbasetemp()), _prefix(guest))
    project = _project(GUESTS[guest], tmp_path_factory.mktemp("alone"), _inputs_of(guest))
    # Only the shop's configuration is free of errors.
    project.build() if GUESTS[guest] == "shop" else project.run()
    return project


class Guest:
    def __init__(self, project, prefix):
        self.project, self.prefix = project, prefix
        self._own_rows = cache(self._own_rows)

    def rows(self, table, **equal_to):
        rows = self._own_rows(table)
        return [row for row in rows if all(row[name] == equal_to[name] for name in equal_to)]

    row = Project.row

    def _own_rows(self, table):
        """Those that name anything of this guest's, in an id or in a message."""
        found = []
        for row in self.project.rows(table):
            texts = {name: cell for name, cell in row.items() if isinstance(cell, str)}
            if any(self.prefix in text for text in texts.values()):
                found.append(row | {name: x.replace(self.prefix, "") for name, x in texts.items()})
        return found


@cache
def _shared(project_name, folder):
    merged = defaultdict(list)
    for guest in PROJECTS[project_name]:
        for name, rows in _linked(_inputs_of(guest)).items():
            merged[name] += [
                row | {column: _prefix(guest) + row[column] for column in _NAMES if row.get(column)}
                for row in rows
            ]
    project = _project(project_name, folder / project_name, merged)
    # Some guests ask for errors, so each checks its own.
    project.dbt("build", "--exclude", "seqab_has_no_configuration_errors")
    return project


def _project(name, folder, inputs):
    if name == "shop":
        return alone(folder, inputs)
    return Project(folder, seqab_compare_methods=True).load(**inputs)


def _inputs_of(guest):
    return import_module(guest.removesuffix(".py").replace("/", ".")).make_inputs()


def _linked(inputs):
    """An experiment with no links would measure the other guests' metrics too."""
    links = inputs.get("experiment_metrics", [])
    exposed = {row["experiment_id"] for row in inputs.get("exposures", [])}
    added = [
        {"experiment_id": name, "metric_id": metric["metric_id"]}
        for name in sorted(exposed - {row["experiment_id"] for row in links})
        for metric in inputs["metrics"]
    ]
    return inputs | {"experiment_metrics": links + added}


def _prefix(guest):
    return f"guest{list(GUESTS).index(guest)}_"
