"""`read`: tells the instance formats apart by their content."""

from pathlib import Path

from rdarp.io import paratransit
from rdarp.io.atomic import PathLike
from rdarp.io.cordeau import is_cordeau, read_cordeau
from rdarp.io.sources import Sources, decode
from rdarp.io.table import text_table
from rdarp.model.errors import InputError
from rdarp.model.instance import Instance


def read(
    path: PathLike,
    *,
    vehicles: int | None = None,
    arc_mask: bool = False,
    encoding: str | None = None,
) -> Instance:
    """Read a Cordeau or paratransit file."""
    path = Path(path)
    sources = Sources(encoding)
    text = decode(path, sources.read(path), encoding)
    if table := text_table(path, text, paratransit.header_score):
        instance = paratransit.read_paratransit(table, sources, vehicles, arc_mask)
    elif is_cordeau(text):
        instance = read_cordeau(path, text, vehicles)
    else:
        raise InputError(f"{path}: not a Cordeau or paratransit file")
    given = {"vehicles": vehicles, "arc_mask": arc_mask or None, "encoding": encoding}
    source = {
        "file": path.name,
        "files": [read.name for read in sources.paths],
        "sha256": sources.digest.hexdigest(),
        "options": {key: value for key, value in given.items() if value is not None},
    }
    object.__setattr__(instance, "source", source)
    return instance
