"""Sorts the tables' rows by experiment, for the terminal and the report."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from seqab.display import words
from seqab.display.tables import Row, Tables

_RANKS = {decision: rank for rank, decision in enumerate(words.DECISIONS)}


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
    def is_broken(self) -> bool:
        return bool(self.rows("diagnostics", severity="error")) or self.has_broken_split

    @property
    def pools_strata(self) -> bool:
        """Whether an arm's own history ends on another value than a result gives for it."""
        own = {(r["metric_id"], r["arm"]): r["mean"] for r in self.tables["arm_history"]}
        pairs = (
            (row[f"{side}mean"], own.get((row["metric_id"], row[f"{side}arm"])))
            for row in self.rows("results", segment="all")
            for side in ("", "control_")
            if row.get("strata")
        )
        return any(
            a is not None and b is not None and not math.isclose(a, b, abs_tol=1e-12)
            for a, b in pairs
        )

    @property
    def days(self) -> int | None:
        """From its first look through its latest."""
        if not self.health:
            return None
        return int((self.health["look_at"] - self.health["first_look_at"]).days) + 1

    @property
    def decisions(self) -> list[Row]:
        """Those that need attention first, and of several to ship, the best."""
        return sorted(
            self.tables["decisions"], key=lambda r: (_RANKS[r["decision"]], not r.get("is_best"))
        )

    @property
    def headline(self) -> Row | None:
        """Of the first arm in `decisions`, the primary metric that says most for its decision."""
        if not (decisions := self.decisions):
            return None
        telling = "worse" if decisions[0]["decision"] == "roll_back" else "better"
        return min(
            self.rows("results", segment="all", role="primary", arm=decisions[0]["arm"]),
            key=lambda row: (
                row["verdict"] != telling,
                row["p_value"] is None,
                row["p_value"] or 0,
            ),
            default=None,
        )

    @property
    def urgency(self) -> tuple[bool, int, int]:
        """Sorts broken experiments first, then by decision, then by their number of warnings."""
        rank = min(
            (_RANKS[row["decision"]] for row in self.tables["decisions"]), default=len(_RANKS)
        )
        return not self.is_broken, rank, -len(self.tables["diagnostics"])


def by_name(tables: Tables) -> list[Experiment]:
    """Those with results, and those that an error or a lack of traffic has left without."""
    waiting = ("no_units", "no_treatment")
    stuck = [r for r in tables["diagnostics"] if r["severity"] == "error" or r["code"] in waiting]
    names = {row["experiment_id"] for row in tables["results"] + stuck} - {None}
    experiments = {name: Experiment(name) for name in sorted(names)}
    for table, rows in tables.items():
        for row in rows:
            if row["experiment_id"] in experiments:
                experiments[row["experiment_id"]].tables[table].append(row)
    return list(experiments.values())


def alike(problems: list[Row], with_errors: bool = False) -> list[list[Row]]:
    """Errors first, and the rarest first. Over three warnings with one code make one group."""
    by_code = defaultdict(list)
    for row in problems:
        by_code[row["severity"], row["code"]].append(row)
    groups = []
    for (severity, _), rows in by_code.items():
        is_repeated = len(rows) > 3 and (with_errors or severity == "warning")
        groups += [rows] if is_repeated else [[row] for row in rows]
    return sorted(groups, key=lambda rows: (rows[0]["severity"], len(rows)))
