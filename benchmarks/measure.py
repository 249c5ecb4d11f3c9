"""Runs a contender in a process of its own, and takes its time and peak memory."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# One time for each round, so that a difference or a ratio pairs runs of the same round.
Seconds = NDArray[np.float64]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: float
    result: Any = None


@dataclass(frozen=True)
class Rounds:
    """A contender's runs, with the highest peak and the last result."""

    seconds: Seconds
    peak_bytes: float
    result: Any

    @classmethod
    def of(cls, runs: Sequence[Run]) -> "Rounds":
        seconds = np.array([run.seconds for run in runs], dtype=float)
        return cls(seconds, max(run.peak_bytes for run in runs), runs[-1].result)


def measure(command: Sequence[str | Path], folder: Path, **environment: str) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=output, env=os.environ | environment | {"DO_NOT_TRACK": "1"}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        if status:
            raise RuntimeError(f"{command} failed:\n{output.read()[-3000:]}")
        return Run(seconds, usage.ru_maxrss * 1024, output.read())


def measure_script(python: str | Path, script: str, *arguments: str | Path) -> Run:
    """A peer times itself, so that it does not pay for its interpreter and imports."""
    peers = Path(__file__).with_name("peers")
    run = measure([python, peers / script, *arguments], peers)
    report = json.loads(run.result.splitlines()[-1])
    return Run(report["seconds"], run.peak_bytes, report["result"])
