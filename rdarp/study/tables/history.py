"""The two pairs of historical columns that several tables share."""

from rdarp.study.historical import historical_of
from rdarp.study.published import Reference
from rdarp.study.tables.table import MEASURE_SYMBOLS, Column, Row, Spec

PUBLISHED, RECONSTRUCTED = "historical", "reconstructed"


class History:
    """Empty unless the table's spec asks for historical columns."""

    def __init__(self, spec: Spec, measure: str) -> None:
        self._spec, self._reference = spec, Reference(spec)
        self._measure = measure
        self.groups: dict[str, str] = {}
        self.notes: list[str] = []
        if "logs" not in spec:
            return
        if "published" in spec:
            self.groups[PUBLISHED] = "Hist., published"
            self.notes.append(
                f"Hist., published: the routes driven, as {self._reference.name} has them."
            )
        self.groups[RECONSTRUCTED] = "Hist., reconstructed"
        self.notes.append(
            "Hist., reconstructed: our estimate of the routes driven, from each rider's vehicle, "
            "ride time and booked time. A leg costs the longer of its two directions."
        )

    def columns(self) -> list[Column]:
        quantities = {"cost": "Cost", f"max_{self._measure}": MEASURE_SYMBOLS[self._measure]}
        return [
            Column(f"{prefix}_{quantity}", label, group)
            for prefix, group in self.groups.items()
            for quantity, label in quantities.items()
        ]

    def cells(self, instance: str) -> Row:
        if not self.groups:
            return {}
        ours = historical_of(self._spec, instance)._asdict()
        theirs = self._reference.row(instance)
        return {
            **{key: value for key, value in theirs.items() if key.startswith(PUBLISHED)},
            **{f"{RECONSTRUCTED}_{quantity}": value for quantity, value in ours.items()},
        }
