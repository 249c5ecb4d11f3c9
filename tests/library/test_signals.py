"""A process that is told to end leaves none of the user's rows in the temporary folder."""

import os
import signal
import subprocess
import sys
import time

import pytest

import seqab

CALL = """
import signal, sys, threading
from seqab_files import database

def work():
    with database.scratch() as (_, outer), database.scratch(is_on_disk=True) as (connection, _):
        (outer / "rows.csv").write_text("secret")
        print("started", flush=True)
        connection.execute("select sum(hash(i)) from range(9999999999999) t (i)")

for number in (signal.SIGTERM, signal.SIGHUP):
    signal.signal(number, signal.SIG_DFL)
if sys.argv[1] == "own handler":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
threading.Thread(target=work).start() if sys.argv[1] == "thread" else work()
"""


@pytest.mark.parametrize(
    ("how", "number", "status"),
    [
        ("plain", signal.SIGTERM, -signal.SIGTERM),
        ("plain", signal.SIGHUP, -signal.SIGHUP),
        ("own handler", signal.SIGTERM, 7),
        ("thread", signal.SIGTERM, -signal.SIGTERM),
    ],
)
@pytest.mark.slow
def test_a_signal_during_a_query_that_would_take_hours(tmp_path, how, number, status):
    command, environment = [sys.executable, "-c", CALL, how], os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"started\n"
            assert len(list(tmp_path.iterdir())) == 2
            time.sleep(0.1)
            process.send_signal(number)
            # A thread's watcher holds the output open until it has done its work.
            process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, list(tmp_path.iterdir())) == (status, [])


def test_a_call_gives_the_signals_back():
    before = [signal.getsignal(number) for number in signal.valid_signals()]
    with pytest.raises(seqab.SeqabError):
        seqab.analyze([{"a": 1}])
    assert [signal.getsignal(number) for number in signal.valid_signals()] == before
