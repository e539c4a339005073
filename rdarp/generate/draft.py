"""What a generator returns, and what all generators start from."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rdarp.io.atomic import PathLike, require_writable, write_bytes
from rdarp.io.sources import MOST_REQUESTS
from rdarp.model.errors import InputError
from rdarp.model.result import Route

Random = np.random.RandomState


@dataclass(frozen=True)
class Draft:
    """An instance's files. `companions` maps the endings of the other files' names to content.

    `witness` is the plan that shows the instance to be feasible.
    """

    content: bytes
    companions: dict[str, bytes]
    vehicles: int
    witness: tuple[Route, ...]

    def write(self, path: PathLike, *, force: bool = False) -> list[Path]:
        """Write all the files, or none if one of them exists with other content."""
        path = Path(path)
        require_writable(path)
        files = {path.with_name(path.stem + end): data for end, data in self.companions.items()}
        if path in files or path.suffix.lower() == ".xlsx":
            raise InputError(f"{path}: this ending does not fit the content; use .csv or .txt")
        files = {path: self.content} | files
        for target, content in files.items():
            require_writable(target)
            if not force and target.is_file() and target.read_bytes() != content:
                raise InputError(f"{target}: exists with other content; --force replaces it")
        for target, content in files.items():
            write_bytes(target, content)
        return list(files)


def seeded(requests: int, vehicles: int | None, window: float, seed: int) -> Random:
    """Checks the arguments. RandomState is the one generator whose stream numpy keeps fixed."""
    if not 1 <= requests <= MOST_REQUESTS:
        raise InputError(f"requests must be from 1 to {MOST_REQUESTS:,}, not {requests}")
    if vehicles is not None and not 1 <= vehicles <= MOST_REQUESTS:
        raise InputError(f"vehicles must be from 1 to {MOST_REQUESTS:,}, not {vehicles}")
    if not 0 <= window <= 1440:
        raise InputError(f"window must be from 0 to 1,440 minutes, not {window:g}")
    if not 0 <= seed < 2**32:
        raise InputError(f"seed must be from 0 to {2**32 - 1}, not {seed}")
    return Random(seed)
