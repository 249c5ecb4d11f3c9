"""Sorts the tables' rows by experiment, and renders the page."""

from collections import defaultdict
from dataclasses import dataclass, field
from importlib.resources import files
from math import ceil

import altair as alt
import vl_convert
from jinja2 import Environment, PackageLoader, StrictUndefined

from seqab_cli import words
from seqab_cli.report import charts
from seqab_cli.report.funnels import funnels
from seqab_cli.report.specs import all_specs
from seqab_cli.tables import Row, Tables

_EXPOSE_VEGA = "window.vegaEmbed = vegaEmbed;"


@dataclass
class Experiment:
    name: str
    tables: Tables = field(default_factory=lambda: defaultdict(list))

    def rows(self, table: str, **equal_to: object) -> list[Row]:
        return [r for r in self.tables[table] if all(r[k] == v for k, v in equal_to.items())]

    @property
    def health(self) -> Row | None:
        return next(iter(self.tables["health"]), None)

    @property
    def has_broken_split(self) -> bool:
        """Tables from an older release have only the first of these columns."""
        return any((self.health or {}).get(f"has_{test}srm") for test in ("", "segment_", "time_"))

    @property
    def days(self) -> int | None:
        """From its first look through its latest."""
        if not self.health:
            return None
        return int((self.health["look_at"] - self.health["first_look_at"]).days) + 1

    @property
    def urgency(self) -> tuple[bool, int, int]:
        """Sorts broken experiments first, then by decision, then by their number of warnings."""
        is_broken = self.rows("diagnostics", severity="error") or self.has_broken_split
        ranks = [list(words.DECISIONS).index(row["decision"]) for row in self.tables["decisions"]]
        return (
            not is_broken,
            min(ranks, default=len(words.DECISIONS)),
            -len(self.tables["diagnostics"]),
        )


def render(tables: Tables) -> str:
    environment = Environment(
        loader=PackageLoader("seqab_cli.report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {"words": words, "charts": charts, "ceil": ceil, "funnels": funnels}
    assets = files("seqab_cli.report") / "templates"
    experiments = _experiments(tables)
    names = {experiment.name for experiment in experiments}
    return environment.get_template("page.html").render(
        experiments=experiments,
        problems=[row for row in tables["diagnostics"] if row["experiment_id"] not in names],
        latest=max(row["look_at"] for row in tables["results"]),
        specs=all_specs(),
        vega=vl_convert.javascript_bundle(
            _EXPOSE_VEGA, vl_version=alt.SCHEMA_VERSION.rsplit(".", 1)[0]
        ),
        script=(assets / "page.js").read_text(encoding="utf-8"),
        style=(assets / "page.css").read_text(encoding="utf-8"),
    )


def _experiments(tables: Tables) -> list[Experiment]:
    """Those with results, and those that an error or a lack of traffic has left without."""
    waiting = ("no_units", "no_treatment")
    stuck = [r for r in tables["diagnostics"] if r["severity"] == "error" or r["code"] in waiting]
    names = {row["experiment_id"] for row in tables["results"] + stuck} - {None}
    experiments = {name: Experiment(name) for name in sorted(names)}
    for table, rows in tables.items():
        for row in rows:
            if row["experiment_id"] in experiments:
                experiments[row["experiment_id"]].tables[table].append(row)
    return sorted(experiments.values(), key=lambda experiment: experiment.urgency)
