"""What the user has asked for. None means that seqab should guess, and '' that there is none."""

from dataclasses import dataclass
from pathlib import Path

from seqab_cli.errors import UserError


@dataclass(frozen=True)
class Request:
    files: tuple[Path, ...]
    arm: str | None = None
    control: str | None = None
    unit: str | None = None
    time: str | None = None
    metrics: tuple[str, ...] = ()
    lower_is_better: tuple[str, ...] = ()
    segments: tuple[str, ...] = ()
    units: str | None = None
    events: tuple[Path, ...] = ()
    event_unit: str | None = None
    event_name: str | None = None
    event_time: str | None = None
    event_value: str | None = None
    planned_days: float | None = None
    alpha: float | None = None
    final: bool = False

    def __post_init__(self) -> None:
        of_events = (self.event_unit, self.event_name, self.event_time, self.event_value)
        if self.final and self.planned_days:
            raise UserError("--final reads the test once, so it has no use for --planned-days.")
        if self.units and (self.events or self.unit or self.segments):
            raise UserError("--units is for totals, which have no --events, --unit or --segment.")
        if any(of_events) and not self.events:
            raise UserError("The --event-… options name columns of the --events file. Give one.")
        paths = [path.resolve() for path in self.files], [path.resolve() for path in self.events]
        if any(len(set(group)) < len(group) for group in paths):
            raise UserError("A file is given twice, so its rows would count twice. Give it once.")
