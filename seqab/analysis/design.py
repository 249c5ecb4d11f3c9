"""What the package must be told about the data: all that is left once every guess is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from seqab.analysis.request import Rows
from seqab_files.table import Column, Table


@dataclass
class Input:
    """A frame, or files with the same columns, and the model that reads them."""

    model: str
    rows: Rows
    table: Table
    # The model's columns, each with its kind for seqab.read_files. A role with no column is absent.
    columns: dict[str, tuple[Column, str]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return f"data/{self.model}"

    @property
    def kinds(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for column, kind in self.columns.values():
            if kind != "text":
                found.setdefault(kind, []).append(column.name)
        return found

    def add(self, alias: str, column: Column | None, kind: str) -> None:
        if column:
            self.columns[alias] = (column, kind)

    def alias(self, column: Column) -> str | None:
        return next((name for name, (each, _) in self.columns.items() if each == column), None)

    def keep(self, column: Column, kind: str) -> str:
        """Under its own name, unless the package has a use for that or cannot take it."""
        alias = column.name.replace("${", "$ {")
        taken = {"experiment_id", "unit_id", "arm", "exposed_at", "new_units", "all"}
        while alias.lower() in taken | {name.lower() for name in self.columns}:
            alias += "_"
        self.add(alias, column, kind)
        return alias


@dataclass(frozen=True)
class Metric:
    name: str
    aggregation: str
    # A column of the first input, or else the name of its events.
    column: str | None = None
    event_name: str | None = None
    higher_is_better: bool = True
    # A conversion whose column has unreadable cells, and so holds numbers and not flags.
    has_errors: bool = False
    # In totals: its column says whether all of a row's units converted, and not how many did.
    is_of_whole_row: bool = False


@dataclass
class Design:
    name: str
    control: str
    inputs: list[Input]
    metrics: list[Metric]
    segments: list[str] = field(default_factory=list)
    weights: Mapping[str, float] = field(default_factory=dict)
    # In running totals: the columns, beside the arm, for whose every value a total runs.
    series: list[str] = field(default_factory=list)
    # Rows with no time are put on the day before it.
    today: date = field(default_factory=lambda: datetime.now(UTC).date())

    @property
    def has_times(self) -> bool:
        return "exposed_at" in self.inputs[0].columns
