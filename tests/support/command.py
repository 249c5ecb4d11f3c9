"""The seqab and dbt commands, for projects that `seqab init` wrote."""

import re
import sys
from pathlib import Path

from tests.support import dbt_process
from tests.support.project import ENVIRONMENT, ROOT, run

SCRIPT, FORMULA, CJK = "</script><b>bold</b>{{ 7 * 7 }}", "=1+1", "実験の結果"


def seqab(*arguments, check=True):
    return run([Path(sys.executable).with_name("seqab"), *arguments], ROOT, check)


def start_dbt(folder, *arguments):
    return dbt_process.start(arguments, folder, ENVIRONMENT, folder / "output.txt")


def dbt(folder, *arguments):
    process = start_dbt(folder, *arguments)
    process.join()
    assert process.exitcode == 0, (folder / "output.txt").read_text()[-6000:]


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
