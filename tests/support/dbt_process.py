"""dbt's real command line, in a fresh process that is forked with dbt already imported.

Importing dbt and compiling Jinja take half of a small run, and the suite makes dozens of runs.
"""

import gc
import hashlib
import marshal
import multiprocessing
import os
import sys
import time
import uuid
from importlib.metadata import version
from pathlib import Path

_TEMPLATES = Path(__file__).parents[2] / ".pytest_cache" / "templates"

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["dbt.cli.main", "dbt.task.build", "pyarrow.dataset", "scipy.special"]
)


def _keep_compiled_templates():
    """Jinja's own bytecode cache serves only templates that are loaded from files."""
    from jinja2 import Environment

    compile_anew, tools = (
        Environment.compile,
        (sys.version, version("jinja2"), version("dbt-common")),
    )

    def compile_once(environment, source, *options):
        key = repr((tools, type(environment), source, options))
        path = _TEMPLATES / hashlib.sha256(key.encode()).hexdigest()
        if path.exists():
            return marshal.loads(path.read_bytes())
        code, draft = compile_anew(environment, source, *options), _TEMPLATES / uuid.uuid4().hex
        draft.write_bytes(marshal.dumps(code))
        draft.replace(path)
        return code

    _TEMPLATES.mkdir(parents=True, exist_ok=True)
    Environment.compile = compile_once


def _main(arguments, folder, environment, log):
    from dbt.cli.main import cli

    gc.disable()
    _keep_compiled_templates()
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
