"""dbt's real command line, in a fresh process that is forked with dbt already imported.

Importing dbt takes a third of a small run, and the suite makes dozens of runs.
"""

import gc
import multiprocessing
import os
import sys
import time

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["dbt.cli.main", "dbt.task.build", "pyarrow.dataset", "scipy.special"]
)


def _main(arguments, folder, environment, log):
    from dbt.cli.main import cli

    gc.disable()
    os.chdir(folder)
    os.environ.update(environment)
    time.tzset()
    with log.open("a") as output:
        for stream in (1, 2):
            os.dup2(output.fileno(), stream)
    sys.argv = ["dbt", *arguments]
    cli()


def start(arguments, folder, environment, log):
    log.write_text("")
    process = _CONTEXT.Process(target=_main, args=(arguments, folder, environment, log))
    process.start()
    return process
