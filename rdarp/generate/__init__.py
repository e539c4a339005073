"""Made-up instances. The same arguments always give the same files.

Each is feasible by construction: its booked times are those of a plan in which every party rides
alone and directly. So it stays feasible under any cap on exposure and at any window width.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rdarp.generate.cordeau import cordeau_like
from rdarp.generate.draft import Draft
from rdarp.generate.paratransit import paratransit_like
from rdarp.generate.trips import service_day
from rdarp.io.reading import read
from rdarp.model.instance import Instance

__all__ = ["KINDS", "Draft", "cordeau_like", "instance", "paratransit_like", "service_day"]

KINDS: dict[str, Callable[..., Draft]] = {
    "cordeau": cordeau_like,
    "paratransit": paratransit_like,
    "trips": service_day,
}


def instance(kind: str, requests: int, *, arc_mask: bool = False, **options: Any) -> Instance:
    """A made-up instance as `read` gives it, with no files left behind."""
    draft = KINDS[kind](requests, **options)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}-{requests}-{draft.vehicles}.csv")
        draft.write(path)
        return read(path, arc_mask=arc_mask)
