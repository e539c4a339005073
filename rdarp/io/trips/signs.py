"""Strong evidence that a column which is not planned with would change a booking.

Either the whole heading speaks of such a thing, or a cell names it outright. So Gurney Reqd
and Rides Solo are signs, and Lives Alone and Actual Arrival are none, without a list of such.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from rdarp.io.table import fold
from rdarp.io.trips.bookings import Booking
from rdarp.io.trips.cells import counts, is_few, minutes_of_day
from rdarp.io.trips.codes import Riders, clauses
from rdarp.io.trips.columns import Layout
from rdarp.io.trips.wording import Wording

Test = Callable[[str, Booking], object]

ANY = ".*"
# Words that leave a heading's subject as it is.
_FILLER = (
    r"is|has|a|the|of|to|for|by|at|flag|flg|ind|indicator|yn|needs?|needed|requires?|required|req|"
    r"reqd|requested|must|only|trip|ride|rider|client|passenger|member|patient|service|\d"
)
_AMOUNT = "count|cnt|total|qty|quantity|size|capacity|cap|spaces?"
_PEOPLE = "seats|pax|passengers|riders|people|persons|psgrs"
_NUMBER = f"{_AMOUNT}|{_PEOPLE}|number|num|no|nbr|booked|used"
_TIME = "time|tm|datetime|scheduled|sched|sch|promised"
_RIDING = "travels?|travell?ing|rides|riding|transport|vehicle|use"
_UNSHARED = "(solo|exclusive|private)(ride|trip)|(no|not|non|donot|un)(ride)?shar(ed?|ing)"


def _about(subject: str, also: str = _FILLER) -> str:
    return f"({_FILLER}|{also})*({subject})({subject}|{_FILLER}|{also})*"


_STRETCHER = _about("stretchers?|gurneys?|stre?t?ch|str", _NUMBER)
_ALONE = _about(f"alone|solo|exclusive|{_UNSHARED}|single(rider|passenger)", _RIDING)
_SHARES = _about(
    "(can|may|ok|allow|ride)(to)?shar(e|ing)|shar(ed?|ing)(ride|ok|allowed)|share?able|multiload",
    "ok",
)
_CANCELS = _about("cancel(l?ed|l?ation|(?!by))|cxl|void(ed)?|noshow|deleted", "date|on|reason|time")
_STATUS = _about("status|state|outcome|result|disposition", "booking|reservation|code|current")
_OF_THIS_TRIP = "(?!.*(last|prev|prior|histor|pay|bill|claim|invoice|note)).*"
_KIND = _about("type|kind|category|mode|status", f"{_TIME}|booking|pickup|pu|leg|schedule")
_ROUND_TRIP = _about("roundtrip|twoway|return(trip|ride)?(needed|required|requested)|needs?return")
_COMPANIONS = _about(
    "(companion|escort|attendant|pca|guest|aide|carer|caregiver)s?|children|accompan(ying|ied)|"
    f"(additional|extra|addl|add|other)({_PEOPLE}|passenger|rider|seat)",
    f"{_NUMBER}|{_RIDING}|with|additional|extra",
)
_WALKING = _about("amb|ambulatory|ambulant|walking", _NUMBER)
_WHEELCHAIRS = _about(
    "wheelchairs?|wchair|wc|wav|scooters?|lift|ramp", f"{_NUMBER}|accessible|use[rs]s?|van|vehicle"
)
_HEADS = _about(
    f"{_PEOPLE}|party|adults|(passenger|rider|seat|person|head|group)({_AMOUNT})", _NUMBER
)
_MOBILITY = _about("mobility|wheelchair", "type|aids?|device|code")
_DUE = _about("appt|appointment|apt|arrive|arrival|arr|dueby|deadline", f"{_TIME}|start|be")


class Sign(NamedTuple):
    """`name` is what to map the column to, if it can be planned with.

    Each test is a pattern for the whole folded heading, and whether a cell changes its booking.
    A column that would replace its `rival` must do so in every row.
    """

    name: str | None
    looks_like: str
    tests: dict[str, Test]
    rival: str = ""


def signs(layout: Layout, wording: Wording, day: Sequence[Booking]) -> list[Sign]:
    """`day` includes the will-call returns."""
    codes, matter = wording.codes, wording.wheelchairs_matter
    reached = {booking.destination.name or booking.destination for booking in day}
    pickups = {booking.pickup_time for booking in day} | {None, 0}
    lacks_aids = matter and not layout.at.keys() & {"mobility", "wheelchairs"}
    lacks_pickups = "pickup_time" not in layout.at
    arrival = "".join(column.heading for column in layout.used.get("arrival_time", ()))
    time_of = partial(minutes_of_day, numbers=wording.times.numbers)

    def stays_out(booking: Booking) -> bool:
        return (booking.origin.name or booking.origin) not in reached

    def walkers(booking: Booking) -> int:
        return booking.party - booking.wheelchairs - booking.stretchers

    def lies(cell: str, booking: Booking) -> bool:
        return codes.is_stretcher(cell) and not booking.stretchers

    def more_riders(cell: str, booking: Booking) -> bool:
        people, wheelchairs, _ = codes.riders(cell) or Riders()
        return people > booking.party or (matter and wheelchairs > booking.wheelchairs)

    def more_wheelchairs(cell: str, booking: Booking) -> bool:
        return (lacks_aids or (matter and cell.isdecimal())) and _few(cell) > booking.wheelchairs

    def is_earlier(cell: str, booking: Booking) -> bool:
        due, kept = time_of(cell), (booking.arrival_time, booking.arrival_window[1])
        return bool(due and all(due < time for time in kept if time is not None))

    # fmt: off
    return [
        Sign("stretchers", "stretchers", {
            _STRETCHER: lambda cell, booking: _says_yes(cell, booking) and not booking.stretchers,
            ".*(stretcher|gurney).*": lambda cell, booking: _few(cell) > booking.stretchers,
        }),
        Sign("ride_alone", "riding alone", {_ALONE: _unless_alone(_says_yes)}),
        Sign(None, "riding alone, which needs a column `ride_alone` of yes or no", {
            _SHARES: _unless_alone(lambda cell, _: fold(cell) in ("n", "no", "false", "0")),
            ANY: _unless_alone(_says(f"(must(ride|travel)|ride)alone|({_UNSHARED})(ride|trip)?")),
        }),
        Sign("cancelled", "cancellations", {_CANCELS: _says_yes}),
        Sign("status", "a status", {
            _STATUS: lambda cell, _: codes.status(cell) == "cancelled",
            _OF_THIS_TRIP: _says("cancell?ed|cxl"),
        }),
        Sign("will_call", "will-call returns", {
            _about("willcall", "pickup|pu"): lambda cell, _: _few(cell),
            _KIND: lambda cell, _: codes.status(cell) == "will_call",
        }),
        Sign(None, "a trip back, which needs a row of its own", {
            _ROUND_TRIP: lambda cell, booking: _few(cell) and stays_out(booking),
            _about("return", f"{_TIME}|pickup|pu"):
                lambda cell, booking: time_of(cell) not in pickups and stays_out(booking),
            ANY: lambda cell, booking: fold(cell) == "roundtrip" and stays_out(booking),
        }),
        Sign("companions", "companions", {_COMPANIONS: lambda cell, _: _few(cell)}),
        Sign("walking", "a count of walking riders", {
            _WALKING: lambda cell, booking: _few(cell) > walkers(booking),
        }),
        Sign("wheelchairs", "wheelchairs", {_WHEELCHAIRS: more_wheelchairs}),
        Sign("party", "a head count", {_HEADS: lambda cell, booking: _few(cell) > booking.party}),
        Sign("mobility", "wheelchairs, or a count of riders", {
            _MOBILITY: lambda cell, _: lacks_aids and counts(cell) != 0 and not codes.riders(cell),
            ANY: more_riders,
        }),
        Sign("mobility", "stretchers", {ANY: lies}),
        Sign(None, "stretchers, which need a column `stretchers`", {ANY: lies}),
        Sign("arrival_time", "an appointment time", {_DUE: is_earlier}),
        Sign("pickup_time", "a pick-up time", {
            _about("pickup|pu|ready|depart(ure)?", _TIME):
                lambda cell, _: lacks_pickups and time_of(cell),
        }),
        Sign("pickup_time", f"a time after {arrival!r} in every row; which is the booked time?", {
            _about("start|begin", _TIME):
                lambda cell, trip: lacks_pickups and (time_of(cell) or 0) > trip.wanted,
        }, rival=arrival),
    ]
    # fmt: on


def _few(cell: str) -> int:
    return (counts(cell) or 0) if is_few(cell) else 0


def _says_yes(cell: str, _: Booking) -> bool:
    return counts(cell) != 0


def _unless_alone(test: Test) -> Test:
    return lambda cell, booking: not booking.ride_alone and test(cell, booking)


def _says(pattern: str) -> Test:
    return lambda cell, _: any(re.fullmatch(pattern, clause) for clause in clauses(cell))
