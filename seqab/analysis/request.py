"""What the user has asked for. None means that seqab should guess, and '' that there is none."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pyarrow as pa

from seqab.analysis.spelling import FLAGS, Spelling
from seqab.analysis.weights import Weights
from seqab.errors import SeqabError
from seqab.inputs.paths import Paths
from seqab_files.options import Options

Rows: TypeAlias = Paths | pa.Table


@dataclass(frozen=True)
class Request:
    data: Rows
    arm: str | None = None
    control: str | None = None
    unit: str | None = None
    time: str | None = None
    metrics: tuple[str, ...] = ()
    lower_is_better: tuple[str, ...] = ()
    segments: tuple[str, ...] = ()
    units: str | None = None
    events: Rows | None = None
    event_unit: str | None = None
    event_name: str | None = None
    event_time: str | None = None
    event_value: str | None = None
    planned_days: float | None = None
    alpha: float | None = None
    final: bool = False
    project: Path | None = None
    options: Options = field(default_factory=Options)
    spelling: Spelling = FLAGS
    cumulative: bool | None = None
    min_units: int | None = None
    weights: Weights = ()
    strata: str | None = None

    def __post_init__(self) -> None:
        name, has_events = self.spelling.name, self.events is not None
        if self.final and self.planned_days:
            raise SeqabError(
                f"{self.spelling.switched_on('final')} reads the test once, so it has no use for"
                f" {name('planned_days')}."
            )
        if self.units and (has_events or self.unit):
            raise SeqabError(
                f"{name('units')} is for totals, which have no {name('events')} or {name('unit')}."
            )
        if self.units and self.strata:
            raise SeqabError(
                f"{name('strata')} groups units by when they were first exposed, which totals do"
                f" not say. Give a row for each unit in place of {name('units')}, or analyse each"
                " split's days as a test of their own."
            )
        if self.cumulative and not self.units:
            raise SeqabError(
                f"{self.spelling.switched_on('cumulative')} is for totals. Name the column that"
                f" counts their units with {name('units')}."
            )
        if self.options.arm_from and self.arm:
            raise SeqabError(
                f"{name('arm')} and {name('arm_from')} both say where the arms are. Pass one."
            )
        if self.options.arm_from == "sheet" and self.options.sheet and not has_events:
            raise SeqabError(
                f"{self.spelling.given('arm_from', 'sheet')} reads every visible sheet, so it has"
                f" no use for {name('sheet')}."
            )
        of_events = (self.event_unit, self.event_name, self.event_time, self.event_value)
        if any(of_events) and not has_events:
            raise SeqabError(
                f"The {name('event_…')} options name columns of the {name('events')}"
                f" {self.spelling.file}. Give one."
            )
