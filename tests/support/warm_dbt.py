"""Imported once by the process that every dbt command is forked from, to do their common work.

Importing dbt, parsing Jinja and compiling it take over half of a small run. Nothing here changes
what a command does.
"""

import gc
import hashlib
import marshal
import os
import sys
import tempfile
import uuid
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from dbt.cli.main import dbtRunner
from dbt_common.events.event_manager import EventManager
from dbt_common.tests import enable_test_caching
from jinja2 import Environment

ROOT = Path(__file__).parents[2]
_TEMPLATES = ROOT / ".pytest_cache" / "templates"
_LATE_IMPORTS = {
    "duckdb": ["dbt.task.build", "pandas", "pyarrow.dataset", "scipy.special"],
    "postgres": ["dbt.task.build", "dbt.adapters.postgres"],
    "spark": ["dbt.task.build", "dbt.adapters.spark", "pyspark.sql"],
}


def _keep_compiled_templates():
    """Jinja's own bytecode cache serves only templates that are loaded from files."""
    compile_anew = Environment.compile
    tools = (sys.version, version("jinja2"), version("dbt-common"))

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


def _skip_debug_events():
    """No test logs at that level, and dbt would still build each of them a message."""
    fire = EventManager.fire_event

    def fire_if_shown(manager, event, level=None, *arguments, **keywords):
        if (level or event.level_tag()) != "debug":
            fire(manager, event, level, *arguments, **keywords)

    EventManager.fire_event = fire_if_shown


def _fill_caches():
    """dbt's own tests keep these caches between commands too. They go by a macro's text."""
    enable_test_caching()
    with tempfile.TemporaryDirectory() as folder:
        places = ["--project-dir", ROOT, "--profiles-dir", ROOT / "profiles"]
        places += ["--target-path", folder, "--log-path", folder]
        dbtRunner().invoke(["parse", "--target", "lint", "--log-level", "none", *map(str, places)])


gc.disable()
for name in _LATE_IMPORTS[os.environ.get("SEQAB_TEST_ENGINE", "duckdb")]:
    with suppress(ModuleNotFoundError):
        import_module(name)
_keep_compiled_templates()
_skip_debug_events()
_fill_caches()
