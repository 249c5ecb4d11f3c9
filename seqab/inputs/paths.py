"""Files as inputs."""

import os
from pathlib import Path

from seqab.errors import SeqabError

Paths = tuple[Path, ...]


def paths_of(data: object, name: str) -> Paths | None:
    """None unless `data` is a path, or a list of them."""
    items = data if isinstance(data, list | tuple) else [data]
    if not items or not all(isinstance(item, str | os.PathLike) for item in items):
        return None
    paths = tuple(Path(item).expanduser() for item in items)
    for path in paths:
        if not os.path.isfile(path):  # noqa: PTH113, since Path.is_file raises for a long text.
            raise SeqabError(
                f'{name} is "{str(path)[:200]}", but there is no such file. Correct the path, or'
                " give a frame."
            )
    if len({path.resolve() for path in paths}) < len(paths):
        raise SeqabError("A file is given twice, so its rows would count twice. Give it once.")
    return paths
