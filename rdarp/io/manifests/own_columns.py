"""The planner's own columns on paper. One that is the same for every booking is said once."""

import re
from dataclasses import dataclass

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.trips import Trip

_FEWEST_ALIKE = 3
_LONGEST_COMMON_TEXT = 90
_NAMES_THE_RIDER = re.compile(r"rider|client|passenger|customer|patient|member", re.IGNORECASE)


@dataclass(frozen=True)
class OwnColumns:
    """`headings` have a trailing space, which tells them from ours."""

    headings: list[str]
    common_text: str

    @classmethod
    def of(cls, plan: DayPlan) -> "OwnColumns":
        trips = *plan.trips, *plan.will_call
        headings: list[str] = []
        common: list[str] = []
        for name, first in trips[0].notes.items():
            alike = all(trip.notes[name] == first for trip in trips)
            if alike and not first:
                continue
            said_once = [*common, " ".join(f"{name}: {first}".split())]
            fits = len(" · ".join(said_once)) <= _LONGEST_COMMON_TEXT
            if alike and fits and len(trips) >= _FEWEST_ALIKE:
                common = said_once
            else:
                headings.append(f"{name} ")
        return cls(headings, f"All bookings: {' · '.join(common)}" if common else "")

    def cells(self, trip: Trip) -> dict[str, str]:
        return {heading: trip.notes[heading[:-1]] for heading in self.headings}

    def naming_the_rider(self) -> "OwnColumns":
        """Only the column most likely to say who rides."""
        likely = sorted(
            self.headings, key=lambda h: ("name" not in h.lower(), not _NAMES_THE_RIDER.search(h))
        )
        return OwnColumns(likely[:1], self.common_text)
