import pytest

UNKNOWN = "Ref #,Von,Nach,Abfahrt,Ankunft,Zahl,Grenze,Risiko,B1,L1,B2,L2"


def with_header(day, header):
    return day.edit(day.trips.splitlines()[0], header)


def pasted(message):
    return message.split("\n\n")[1] + "\n"


@pytest.mark.parametrize(
    "header",
    [
        "Trip #,PU Address,DO Address,PU Time,Appt Time,Seats,max_ride,risk,PU Lat,PU Long,DO Lat,"
        "DO Long",
        "Confirmation No.,Pickup,Dropoff,Scheduled Pickup,Appt,# of Passengers,max_ride,risk,"
        "StartLat,StartLng,EndLat,EndLng",
        "id,Origin Name,Drop-off Location,Pickup,Dropoff,PAX,max_ride,risk,lat_from,lon_from,"
        "lat_to,lon_to",
    ],
)
def test_the_usual_headings_need_no_map(day, assert_same, caplog, header):
    clean = day.read()
    instance = with_header(day, header).read()
    assert_same(instance, clean)
    assert instance.bookings[1].destination.name == "Clinic" and not caplog.records


def test_a_map_names_any_heading(day, assert_same):
    clean = day.read()
    names = zip(day.trips.splitlines()[0].split(","), UNKNOWN.split(","), strict=True)
    day.settings += "columns:\n" + "".join(f"  {name}: {heading}\n" for name, heading in names)
    assert_same(with_header(day, UNKNOWN).read(), clean)
    assert "has no column 'Zhal'; did you mean 'Zahl'?" in day.edit(": Zahl", ": Zhal").refusal()
    assert "`party: Zhal`" in day.edit("party: Zhal", "Zhal: party").refusal()


@pytest.mark.parametrize("ids", [("A1", "A2"), ("1", "2")])
def test_an_unknown_layout_gets_a_map_to_paste(day, ids):
    day.trips = "Ref #,When,B1,L1,B2,L2\n{},8:00,33.51,-86.81,33.61,-86.82\n".format(*ids)
    day.trips += f"{ids[1]},9:00,33.52,-86.83,33.62,-86.84\n"
    day.settings += pasted(day.refusal())
    first = day.read().bookings[0]
    assert (first.id, first.pickup_time) == (ids[0], 480)
    assert (first.origin[1:], first.destination[1:]) == ((33.51, -86.81), (33.61, -86.82))


def test_the_columns_come_before_the_settings_are_whole(day):
    day.settings = "vehicles: 1\n"
    assert "  origin_lat: B1\n" in with_header(day, UNKNOWN).refusal()


@pytest.mark.parametrize(
    ("cells", "looks_like", "name"),
    [
        (("Run Day", "Mon", "Tue"), "a date", "date"),
        (("Wann", "3/11/2024", "3/12/2024"), "a date", "date"),
        (("Outcome", "", "Cancelled"), "a status", "status"),
        (("Status", "S", "CA"), "a status", "status"),
        (("Status", "Going", "On hold"), "a status", "status"),
        (("Cancel Date", "", "2024-03-10"), "cancellations", "cancelled"),
        (("Trip Type", "", "Will call"), "will-call returns", "will_call"),
        (("Total Pax Qty", "2", "3"), "a head count", "party"),
        (("Seats", "3", "1"), "a head count", "party"),
        (("Extra Riders", "0", "1"), "companions", "companions"),
        (("Escort", "", "Mary"), "companions", "companions"),
        (("Mix", "AM2", "AM1,WH1"), "a count of walking", "mobility"),
        (("Equipment", "Wheelchair", "Oxygen"), "wheelchairs", "mobility"),
        (("Needs Lift", "Y", "N"), "wheelchairs", "wheelchairs"),
        (("Wheelchiars", "1", "0"), "a misspelling of 'wheelchairs'", "wheelchairs"),
        (("Must arrive", "8:00", ""), "an appointment time", "arrival_time"),
        (("Appt Time", "", "13:00"), "an appointment time", "arrival_time"),
        (("Return Time", "15:00", ""), "a trip back", None),
    ],
)
def test_what_may_change_the_plan_stops_the_run(day, cells, looks_like, name):
    day.add_column(*(f'"{cell}"' for cell in cells)).settings += "wheelchair_service: 5\n"
    message = day.refusal()
    assert f"{cells[0]!r} looks like {looks_like}" in message
    assert pasted(message) == (
        f"columns:\n  {name}: {cells[0]}\n" if name else f"notes: [{cells[0]}]\n"
    )
    day.settings += f"notes: [{cells[0]}]\n"
    assert day.read().bookings[1].notes == {cells[0]: cells[2]}


@pytest.mark.parametrize(
    "cells",
    [
        ("Passenger ID", "3", "4"),
        ("Passenger #", "3", "4"),
        ("Passenger", "Ada", "Tom"),
        ("Passenger Type", "Adult", "Senior"),
        ("Appointment Type", "Dialysis", "Lab"),
        ("Date of Birth", "3/11/1950", "3/12/1950"),
        ("Intake Date", "3/11/2021", "3/12/2024"),
        ("Booked on", "3/11/2024", "3/12/2024"),
        ("Print Day", "Monday", "Monday"),
        ("Zip", "45362", "45363"),
        ("DO Apt", "4A", "2P"),
        ("State", "AL", "GA"),
        ("Status", "Gold", "Silver"),
        ("Service", "ADA", "Medicaid"),
        ("Service Time", "7:05", "13:30"),
        ("Escort Phone", "555 0100", ""),
        ("Trip #", "91", "92"),
        ("Seats", "2", "1"),
        ("Appt Time", "", "13:45"),
        ("Return Time", "Will call", ""),
        ("Actual Arrival", "7:40", "13:20"),
        ("Comments", "Call if cancelled", "Uses a cane"),
        ("Equipment", "Wheelchair", ""),
    ],
)
def test_what_is_harmless_passes_through(day, assert_same, cells):
    clean = day.read()
    instance = day.add_column(*cells).read()
    assert_same(instance, clean)
    assert instance.bookings[0].notes == {cells[0]: cells[1]}


def test_two_usual_pickup_times_need_a_choice(day):
    day.edit("pickup_time", "Requested PU").add_column("PU Time", "7:15", "")
    assert "both give pickup_time" in day.refusal()
    day.settings += "columns: {pickup_time: PU Time}\n"
    assert day.read().earliest[1] == 435
