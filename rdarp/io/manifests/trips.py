"""Requests in the planner's own words. An instance that has none speaks of nodes."""

from dataclasses import dataclass, field

from rdarp.io.trips.bookings import Booking
from rdarp.io.trips.day import ServiceDay
from rdarp.io.trips.values import Place
from rdarp.model.instance import Instance

# The fields of a trip that a driver must heed, and those of them that count people.
AIDS = ("wheelchairs", "stretchers")
NEEDS = (*AIDS, "ride_alone")


@dataclass(frozen=True, kw_only=True)
class Trip:
    """`told_window` is for the pick-up of a trip that was booked by its appointment."""

    id: str
    party: int
    wheelchairs: int
    stretchers: int
    ride_alone: bool
    origin: Place
    destination: Place
    wanted_pickup: float | None = None
    wanted_arrival: float | None = None
    told_window: tuple[float, float] | None = None
    notes: dict[str, str] = field(default_factory=dict)


def trips_of(instance: Instance) -> list[Trip]:
    """One for each request, in order."""
    if isinstance(instance, ServiceDay):
        return list(map(booked_trip, instance.bookings))
    return [
        Trip(
            id=instance.ids[index],
            party=int(instance.load[index]),
            wheelchairs=int(instance.wheelchairs[index]),
            stretchers=int(instance.stretchers[index]),
            ride_alone=bool(instance.ride_alone[index]),
            origin=Place(f"node {index + 1}"),
            destination=Place(f"node {index + 1 + instance.requests}"),
        )
        for index in range(instance.requests)
    ]


def booked_trip(booking: Booking) -> Trip:
    return Trip(
        id=booking.id,
        party=booking.party,
        wheelchairs=booking.wheelchairs,
        stretchers=booking.stretchers,
        ride_alone=booking.ride_alone,
        origin=booking.origin,
        destination=booking.destination,
        wanted_pickup=booking.pickup_time,
        wanted_arrival=booking.arrival_time,
        notes=booking.notes,
    )
