"""Reads files as a model would, but with no dbt."""

import json

import duckdb

from seqab_files.typed import seqab_read_files

KINDS = {"ids": ["id"], "names": ["arm"], "times": ["time"], "numbers": ["amount"]}


def read(place, **arguments):
    """The rows, or the message that refuses them."""
    request = {"place": str(place), "target": str(place.parent / "target")}
    answer = json.loads(seqab_read_files(json.dumps(request | {"arguments": KINDS | arguments})))
    if "error" in answer:
        return answer["error"]
    with duckdb.connect() as connection:
        return connection.sql(f"from {answer['relation']}").fetchall()


def read_bytes(folder, content, name="file.csv", **arguments):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read(folder / name, **arguments)
