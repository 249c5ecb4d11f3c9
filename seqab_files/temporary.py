"""A temporary folder that goes even if the process is told to end, since it holds users' rows."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType

# By default these end a process at once, with no `finally`.
_ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)
]
_WAIT_AND_REMOVE = 'trap "" HUP INT QUIT TERM; read line; rm -rf -- "$1"'
# The main thread's folders, each with its process. A forked child must leave them alone.
_open: dict[Path, int] = {}


@contextmanager
def folder() -> Iterator[Path]:
    with ExitStack() as guards, tempfile.TemporaryDirectory(prefix="seqab-") as name:
        is_main = threading.current_thread() is threading.main_thread()
        guards.enter_context((_removed_by_handler if is_main else _removed_by_watcher)(Path(name)))
        yield Path(name)


@contextmanager
def _removed_by_handler(path: Path) -> Iterator[None]:
    """A signal that the program ignores, or handles itself, stays its own business."""
    unhandled = [number for number in _ENDING_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    _open[path] = os.getpid()
    for number in unhandled:
        signal.signal(number, _remove_and_end)
    try:
        yield
    finally:
        for number in unhandled:
            signal.signal(number, signal.SIG_DFL)
        del _open[path]


def _remove_and_end(number: int, frame: FrameType | None) -> None:
    # DuckDB's threads may add a file meanwhile, so it is done twice.
    for path in [path for path, owner in _open.items() if owner == os.getpid()] * 2:
        shutil.rmtree(path, ignore_errors=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # The first process of a container outlives that.
    os._exit(128 + number)


@contextmanager
def _removed_by_watcher(path: Path) -> Iterator[None]:
    """Other threads, such as dbt's, cannot handle signals. A shell sees its input close instead."""
    with ExitStack() as stack:
        # Windows has no such shell.
        with suppress(OSError):
            command = ["/bin/sh", "-c", _WAIT_AND_REMOVE, "sh", str(path)]
            watcher = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
            stack.enter_context(watcher)
            stack.callback(watcher.kill)
        yield
