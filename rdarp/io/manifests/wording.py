"""How times, places and counts read on paper."""

import math

from rdarp.io.manifests.day_plan import DayPlan
from rdarp.io.manifests.trips import AIDS, Trip
from rdarp.io.trips.values import Place
from rdarp.model.times import clock


def time_text(plan: DayPlan, minutes: float | None) -> str:
    """As on the wall, so 01:30 after midnight."""
    if minutes is None or not math.isfinite(minutes):
        return ""
    return clock(minutes, wrap=True) if plan.instance.clock_times else f"{minutes:.1f}"


def span_text(plan: DayPlan, start: float, end: float) -> str:
    return f"{time_text(plan, start)}–{time_text(plan, end)}"


def place_text(place: Place) -> str:
    """Five decimals of a degree are about a metre."""
    return place.name or f"{place.latitude:.5f}, {place.longitude:.5f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def party_text(trip: Trip) -> str:
    """A party of three, of whom one is in a wheelchair, is "1 wheelchair + 2"."""
    aids = {aid.removesuffix("s"): getattr(trip, aid) for aid in AIDS}
    parts = [counted(number, aid) for aid, number in aids.items() if number]
    if walking := trip.party - sum(aids.values()):
        parts.append(str(walking))
    return " + ".join(parts) + ", rides alone" * trip.ride_alone


def day_text(plan: DayPlan) -> str:
    date = f"day {plan.date}" if plan.date.isdecimal() else plan.date
    return " · ".join(filter(None, (plan.instance.name, date)))
