"""The seqab and dbt commands, for projects that `seqab init` wrote."""

import os
import re
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from tests.support import dbt_process
from tests.support.project import ENVIRONMENT, ROOT

SCRIPT, FORMULA, CJK = "</script><b>bold</b>{{ 7 * 7 }}", "=1+1", "実験の結果"


def seqab(*arguments, check=True):
    with tempfile.NamedTemporaryFile() as file:
        log = Path(file.name)
        process = dbt_process.start(arguments, ROOT, ENVIRONMENT, log, "seqab")
        process.join()
        done = subprocess.CompletedProcess(arguments, process.exitcode, log.read_text())
    assert not check or done.returncode == 0, done.stdout[-6000:]
    return done


def start_dbt(folder, *arguments):
    return dbt_process.start(arguments, folder, ENVIRONMENT, folder / "output.txt")


def dbt(folder, *arguments):
    process = start_dbt(folder, *arguments)
    process.join()
    assert process.exitcode == 0, (folder / "output.txt").read_text()[-6000:]


def read_until_closed(terminal):
    chunks = []
    # That error is Linux's way to say that the program has ended.
    with os.fdopen(terminal, "rb", 0) as screen, suppress(OSError):
        while chunk := screen.read(1 << 16):
            chunks.append(chunk)
    return b"".join(chunks).decode()


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
