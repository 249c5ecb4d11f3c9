"""A progress bar on standard error, which appears only at a terminal and once work takes long."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.5


class Bar:
    def __init__(self) -> None:
        self._started, self._lock = monotonic(), threading.Lock()
        self._timer = threading.Timer(_QUIET_SECONDS, self._appear)
        self._shown: Progress | None = None
        self._share: float | None = None

    def __enter__(self) -> "Bar":
        if sys.stderr.isatty():
            self._timer.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._shown:
            self._shown.stop()

    def advance(self, share: float) -> None:
        """Until the first call, the files are being read."""
        with self._lock:
            self._share = share
            self._update()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """While a line is printed."""
        with self._lock:
            if self._shown:
                self._shown.stop()
            yield
            if self._shown:
                self._shown.start()

    def _appear(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TimeElapsedColumn

        columns = ("{task.description}", BarColumn(), TimeElapsedColumn())
        console = Console(stderr=True)
        with self._lock:
            self._shown = Progress(*columns, console=console, transient=True, redirect_stdout=False)
            self._shown.add_task("Reading", total=None)
            self._shown.tasks[0].start_time = self._started
            self._update()
            self._shown.start()

    def _update(self) -> None:
        if self._shown and self._share is not None:
            (task,) = self._shown.task_ids
            self._shown.update(task, description="Computing", total=1, completed=self._share)
