"""What the headings of a trips file mean."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from rdarp.io.table import fold, suggestion, words


def _joined(*parts: str) -> tuple[str, ...]:
    """Each choice of one word from each part. Commas part the choices, and one may be empty."""
    return tuple(map("".join, product(*(part.split(",") for part in parts))))


def _listed(headings: str) -> tuple[str, ...]:
    return tuple(headings.split(", "))


_ORIGIN, _DESTINATION = "origin,pickup,from", "destination,dropoff,dest,to"
_PICKUP, _DROPOFF = f"{_ORIGIN},pu,orig,start", f"{_DESTINATION},do,drop,end"
_PICKING, _ARRIVING = "pickup,pu,departure", "arrival,dropoff,do,drop"
_FLAG = ",flag,ind,indicator,yn,trip"
_LATITUDE, _LONGITUDE = "lat,latitude", "lon,lng,longitude"
_PLACE = "address,addr,location,place,street,stop,name"
_NUMBER = "id,number,no,num,,ref"

ENDS = ("origin", "destination")
TIMES = ("pickup_time", "arrival_time")
NEEDS = ("stretchers", "ride_alone")
WINDOW_ENDS = ("earliest_pickup", "latest_pickup", "earliest_arrival", "latest_arrival")
END_WORDS = {
    "origin": {*_PICKUP.split(","), "pick", "source", "src"},
    "destination": {*_DROPOFF.split(","), "dst", "target"},
}
AXIS_WORDS = {
    "lat": {"lat", "latitude", "y"},
    "lon": {"lon", "lng", "long", "longitude", "x"},
    "": set(_PLACE.split(",")),
}


def _window_end(stop: str, extreme: str, edges: str) -> tuple[str, ...]:
    return (
        *_joined(extreme, stop, ",time"),
        *_joined(stop, ",time,window", extreme),
        *_joined(stop, "window,timewindow,tw", edges, ",time"),
    )


# These mean the same whatever their cells hold, and two for one thing are an error.
_FIRM = {
    "id": _listed("id, booking, booking id, trip id"),
    "origin": _listed("origin, from, origin address, pickup address"),
    "destination": _listed("destination, to, destination address, dropoff address"),
    "origin_lat": _joined(_ORIGIN, _LATITUDE),
    "origin_lon": _joined(_ORIGIN, _LONGITUDE),
    "destination_lat": _joined(_DESTINATION, _LATITUDE),
    "destination_lon": _joined(_DESTINATION, _LONGITUDE),
    "pickup_time": _listed("pickup time, pickup, departure time"),
    "arrival_time": _listed("arrival time, arrival, dropoff time, appointment time"),
    "party": _listed("party, party size, passengers"),
    "max_ride": _listed("max ride, ride limit, max ride time"),
    "risk": _listed("risk, risk score"),
    "age": _listed("age, ages"),
    "purpose": _listed("purpose, trip purpose"),
    "county_level": _listed("county level, county risk level"),
    "date": ("date",),
    "outside_cost": ("outside cost",),
}
# These count where their cells fit, and give way to a firm heading or to one listed earlier.
_USUAL = {
    "id": _joined("trip,booking,ride,reservation,confirmation,request,order,job", _NUMBER),
    "origin": _joined(_PICKUP, _PLACE),
    "destination": _joined(_DROPOFF, _PLACE),
    "origin_lat": _joined(f"{_PICKUP},o", _LATITUDE) + _joined(_LATITUDE, _PICKUP),
    "origin_lon": _joined(f"{_PICKUP},o", f"{_LONGITUDE},long") + _joined(_LONGITUDE, _PICKUP),
    "destination_lat": _joined(f"{_DROPOFF},d", _LATITUDE) + _joined(_LATITUDE, _DROPOFF),
    "destination_lon": _joined(f"{_DROPOFF},d", f"{_LONGITUDE},long")
    + _joined(_LONGITUDE, _DROPOFF),
    "pickup_time": (
        *_joined(",scheduled,sched,sch,promised,requested,req", "pickup,pu", "time,datetime,"),
        *_joined("scheduled,sched,sch,ready,depart", "time"),
    ),
    "arrival_time": (
        *_joined("appt,appointment", "time,datetime,"),
        *_joined(",scheduled,requested", "dropoff,do,drop,arrival", "time,datetime,"),
        *_listed("arrive by, due time"),
    ),
    "earliest_pickup": _window_end(_PICKING, "earliest", "start,open,opens,begin,from"),
    "latest_pickup": _window_end(_PICKING, "latest", "end,close,closes,to"),
    "earliest_arrival": _window_end(_ARRIVING, "earliest", "start,open,opens,begin,from"),
    "latest_arrival": _window_end(_ARRIVING, "latest", "end,close,closes,to"),
    "party": (
        *_joined(",numberof,noof,num,of,total", "seats,pax,passengers,riders,people,persons"),
        *_joined("passenger,pax,rider,seat,head", "count"),
        *_listed("group size, seats needed, seats required"),
    ),
    "companions": _joined(
        ",numberof,noof,num,of",
        "companion,escort,attendant,pca,guest,aide,additionalpassenger,additionalrider",
        "s,,count",
    ),
    "walking": _joined("walking,ambulatory,amb", ",count,riders,passengers"),
    "wheelchairs": _joined(",numberof,noof,num,of", "wheelchair,wc", "s,,count,user"),
    "stretchers": _joined(",numberof,noof,num,of", "stretcher,gurney", "s,,count"),
    "ride_alone": (
        *_joined(",must", "ride,rides,travel,travels", "alone"),
        *_joined("solo,exclusive", "ride,trip"),
    ),
    "mobility": (
        *_joined("mobility", ",type,aid,aids,device,needs,code"),
        *_joined("passenger,space", "types,type"),
        *_listed("level of service, los, am/wc, amb/wc"),
    ),
    "service": ("service", *_joined("service,boarding,load,loading,dwell", "time,minutes,min")),
    "rider": _listed("rider, rider id"),
    "status": _joined(",trip,booking,ride,reservation", "status"),
    "cancelled": _joined(",is", "cancelled,canceled,cancel", _FLAG),
    "will_call": _joined(",is", "willcall", _FLAG),
    "date": (
        *_joined("service,trip,ride,travel,pickup,pu,scheduled,appointment,appt", "date"),
        *_listed("date of service, dos, ldate, service day"),
    ),
}
NAMES = tuple(_FIRM | _USUAL)
_HARMLESS_UNIT = re.compile(
    r"\s*[(\[](min(ute)?s?\.?|h+:mm(:ss)?|years|deg(rees)?|y/n)[)\]]|\s+in h+:mm(:ss)?$", re.I
)


class Meaning(NamedTuple):
    """Of two columns with one `name`, that of lower `rank` is used. A firm heading has rank 0."""

    name: str
    rank: int


_MEANINGS = {
    fold(alias): Meaning(name, rank)
    for name, aliases in _USUAL.items()
    for rank, alias in reversed(list(enumerate(aliases, 1)))
} | {fold(alias): Meaning(name, 0) for name, aliases in _FIRM.items() for alias in aliases}
# The headings that are worth telling misspellings of, with their names.
_SPELLINGS = {alias: name for alias, (name, rank) in _MEANINGS.items() if rank == 0} | {
    alias: _MEANINGS[alias].name
    for alias in _listed(
        "wheelchairs, stretchers, ridealone, mobility, companions, escorts, appttime"
    )
}


def meaning(heading: str) -> Meaning | None:
    return _MEANINGS.get(fold(_HARMLESS_UNIT.sub("", heading)))


def is_firm(heading: str) -> bool:
    return (meant := meaning(heading)) is not None and meant.rank == 0


def misspelt(heading: str) -> str | None:
    """The name that a heading is a slip of the keys away from, or has with another unit."""
    bare = fold(re.sub(r"[(\[].*", "", heading))
    if {"id", "#", "no", "number"}.intersection(words(heading)):
        return None
    alike = {alias: name for alias, name in _SPELLINGS.items() if alias[0] == bare[:1]}
    shuffled = (name for alias, name in alike.items() if sorted(alias) == sorted(bare))
    return next(shuffled, None) or suggestion(bare, alike, cutoff=0.85)


def header_score(cells: Sequence[str]) -> int:
    score = len({meant.name for meant in map(meaning, cells) if meant})
    return score if score >= 2 else 0


def unknown_header_score(cells: Sequence[str]) -> int:
    """For a header in words that rdarp does not know: its texts, if it has no numbers or times."""
    texts = [cell for cell in cells if cell]
    return len(texts) if len(texts) >= 4 and not any(map(_is_figure, texts)) else 0


def _is_figure(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+\d.,:/ ]+([ap]m)?", cell, re.IGNORECASE))
