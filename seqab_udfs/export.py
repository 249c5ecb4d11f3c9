"""A Parquet export's file operations, which SQL cannot do. `seqab_udfs.register` omits them."""

from pathlib import Path

from duckdb import DuckDBPyConnection


def register(connection: DuckDBPyConnection) -> None:
    for function in (seqab_start_export, seqab_finish_export):
        connection.create_function(function.__name__, function, side_effects=True)


def seqab_start_export(path: str) -> str:
    """Where to write the new file: beside its place, under a name that no `*.parquet` matches."""
    draft = _draft(path)
    draft.parent.mkdir(parents=True, exist_ok=True)
    return str(draft)


def seqab_finish_export(path: str) -> str:
    """One rename, so a reader sees the whole old file or the whole new one."""
    return str(_draft(path).replace(Path(path).expanduser()))


def _draft(path: str) -> Path:
    target = Path(path).expanduser().absolute()
    return target.with_name(f".{target.stem}.draft")
