"""The dbt package's files: where each model and macro is, and the public tables' contracts."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2
import yaml
from jinja2.bccache import Bucket
from platformdirs import user_cache_path

# A wheel carries the dbt package and the demo in this folder. A checkout has them in place.
_BUNDLE = Path(__file__).parents[2] / "seqab_bundle"
ROOT = _BUNDLE if _BUNDLE.is_dir() else Path(__file__).parents[2]

_MACRO = re.compile(r"\{%-?\s*macro\s+(\w+)")


@cache
def models() -> dict[str, Path]:
    paths = [*ROOT.glob("models/**/*.sql"), *ROOT.glob("python_models/*.py")]
    return {path.stem: path for path in sorted(paths)}


@cache
def macros() -> dict[str, Path]:
    paths = ROOT.glob("macros/**/*.sql")
    return {name: path for path in paths for name in _MACRO.findall(path.read_text("utf-8"))}


@cache
def contracts() -> dict[str, dict[str, str]]:
    """The columns of each public table, with their types on DuckDB."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    pages = [yaml.load(path.read_bytes(), loader) for path in ROOT.glob("models/marts/*.yml")]
    return {
        model["name"]: {column["name"]: _type(column["data_type"]) for column in model["columns"]}
        for model in sorted((m for page in pages for m in page["models"]), key=lambda m: m["name"])
    }


@cache
def _type(written: str) -> str:
    return jinja2.Template(written).render(target={"type": "duckdb"})


def template(path: Path) -> jinja2.Template:
    return environment().get_template(path.relative_to(ROOT).as_posix())


@cache
def environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(ROOT),
        extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
        bytecode_cache=_Compiled(),
        auto_reload=False,
    )


class _Compiled(jinja2.FileSystemBytecodeCache):
    """Compiled templates in the user's cache folder. They only save time, so no fault matters."""

    def __init__(self) -> None:
        super().__init__(str(user_cache_path("seqab") / f"jinja-{jinja2.__version__}"))

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(mode=0o700, parents=True, exist_ok=True)
            super().dump_bytecode(bucket)
