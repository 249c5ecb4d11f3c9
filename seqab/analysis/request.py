"""What the user has asked for. None means that seqab should guess, and '' that there is none."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pyarrow as pa

from seqab.analysis.spelling import FLAGS, Spelling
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

    def __post_init__(self) -> None:
        name, has_events = self.spelling.name, self.events is not None
        if self.final and self.planned_days:
            raise SeqabError(
                f"{self.spelling.switched_on('final')} reads the test once, so it has no use for"
                f" {name('planned_days')}."
            )
        if self.units and (has_events or self.unit or self.segments):
            raise SeqabError(
                f"{name('units')} is for totals, which have no {name('events')}, {name('unit')} or"
                f" {name('segments')}."
            )
        of_events = (self.event_unit, self.event_name, self.event_time, self.event_value)
        if any(of_events) and not has_events:
            raise SeqabError(
                f"The {name('event_…')} options name columns of the {name('events')}"
                f" {self.spelling.file}. Give one."
            )
