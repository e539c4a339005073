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
    clean, names = day.read(), day.trips.splitlines()[0].split(",")
    caplog.set_level("INFO")
    instance = with_header(day, header).read()
    assert_same(instance, clean)
    assert instance.bookings[1].destination.name == "Clinic"
    for heading, name in zip(header.split(","), names, strict=True):
        assert heading == name or f"{heading!r} as {name}" in caplog.messages[0]
    warning = caplog.messages[-1]
    assert "(2) is read as party" in warning
    caplog.clear()
    day.settings += warning.split("`")[1]
    assert_same(day.read(), clean)
    assert "is read as party" not in caplog.text


def test_a_map_names_any_heading(day, assert_same):
    clean = day.read()
    names = zip(day.trips.splitlines()[0].split(","), UNKNOWN.split(","), strict=True)
    day.settings += "columns:\n" + "".join(f"  {name}: {heading}\n" for name, heading in names)
    assert_same(with_header(day, UNKNOWN).read(), clean)
    assert "has no column 'Zhal'; did you mean 'Zahl'?" in day.edit(": Zahl", ": Zhal").refusal()
    assert "`party: Zhal`" in day.edit("party: Zhal", "Zhal: party").refusal()


def test_only_a_heading_that_says_so_is_proposed(day):
    day.trips = "Ref,When,Target Y,Target X,Source Y,L1\nA1,8:00,33.51,-86.81,33.61,-86.82\n"
    assert pasted(day.refusal()).splitlines() == [
        "columns:",
        "  origin_lat: Source Y",
        "  destination_lat: Target Y",
        "  destination_lon: Target X",
        "  # pickup_time: (one of When)",
        "  # origin_lon: (one of Target Y, Target X, Source Y, L1)",
    ]


def test_the_columns_come_before_the_settings_are_whole(day):
    day.settings = "vehicles: 1\n"
    assert "'origin', 'destination' are missing" in with_header(day, UNKNOWN).refusal()


@pytest.mark.parametrize(
    ("cells", "looks_like", "name"),
    [
        (("Run Day", "Mon", "Tue"), "a date", "date"),
        (("Sched Dt", "3/11/2024", "3/12/2024"), "a date", "date"),
        (("Outcome", "", "Cancelled"), "a status", "status"),
        (("Cancel Date", "", "2024-03-10"), "cancellations", "cancelled"),
        (("Trip Type", "", "Will call"), "will-call returns", "will_call"),
        (("Total Pax Qty", "2", "3"), "a head count", "party"),
        (("Seats", "3", "1"), "a head count", "party"),
        (("Extra Riders", "0", "1"), "companions", "companions"),
        (("Mix", "AM2", "AM1,WH1"), "wheelchairs, or a count", "mobility"),
        (("Equipment", "Wheelchair", "Oxygen"), "wheelchairs", "mobility"),
        (("Needs Lift", "Y", "N"), "wheelchairs", "wheelchairs"),
        (("Wheelchiars", "1", "0"), "a misspelling of 'wheelchairs'", "wheelchairs"),
        (("Must arrive", "8:00", ""), "an appointment time", "arrival_time"),
        (("Appt Time", "", "13:00"), "an appointment time", "arrival_time"),
        (("Return Time", "15:00", ""), "a trip back", None),
        (("Trip Type", "Round trip", ""), "a trip back", None),
        (("GURNEY_REQD", "N", "Y"), "stretchers", "stretchers"),
        (("Notes", "Stretcher - 2 crew", ""), "stretchers", "mobility"),
        (("Rides Solo", "", "x"), "riding alone", "ride_alone"),
        (("Can Share Ride", "Y", "N"), "riding alone", None),
        (("Remarks", "", "Uses a power wheelchair; side door"), "wheelchairs", "mobility"),
        (("Info", "Client is in a wheelchair", ""), "wheelchairs", "mobility"),
        (("Additional Guests", "0", "2"), "companions", "companions"),
        (("WC Spaces", "0", "1"), "wheelchairs", "wheelchairs"),
        (("Total AMB", "2", "2"), "a count of walking", "walking"),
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
    ("cells", "holds"),
    [
        (("Oxygen", "Y", "N"), "flags: N, Y"),
        (("Bags", "0", "2"), "small counts: 0, 2"),
        (("Actual Arrival", "7:40", "13:20"), "times: 13:20, 7:40"),
        (("Wann", "3/11/2024", "3/12/2024"), "dates: 3/11/2024, 3/12/2024"),
        (("Equipment", "Wheelchair", "Bag"), "'Wheelchair'"),
        (("Escort", "", "Mary"), "Mary"),
    ],
)
def test_weak_evidence_is_named_apart(day, caplog, cells, holds):
    day.add_column(*cells).add_column("Phone", "555 0100", "").read()
    apart, listed = caplog.messages
    assert apart.endswith(f"\n  {cells[0]!r} holds {holds}") and "manifests: 'Phone' (" in listed


def test_a_round_trip_whose_way_back_has_a_row_is_planned(day):
    day.trips += "c,Clinic,Mill,Will call,,,,1,33.6,-86.8,33.45,-86.75\n"
    assert day.add_column("Round Trip", "N", "Y", "Y").read().ids == ("007", "b")


def test_only_the_trips_to_be_planned_can_stop_the_run(day):
    day.add_column("Gurney Reqd", "0", "1").add_column("date", "2024-03-11", "2024-03-12")
    assert day.read(date="2024-03-11").ids == ("007",)
    assert "looks like stretchers" in day.refusal(date="2024-03-12")


def test_a_remark_stops_the_run_only_if_no_column_says_the_same(day):
    day.add_column("Mobility", "AMB", "AMB").add_column("Notes", "Stretcher", "Must ride alone")
    day.settings += "columns: {mobility: Mobility}\n"
    assert "looks like riding alone, which needs a column" in day.refusal()
    assert "looks like stretchers, which need" in day.add_column("ride_alone", "", "y").refusal()
    assert day.add_column("stretchers", "1", "").read().stretchers.tolist() == [1, 0]


def test_an_address_in_parts_is_pointed_out(day, tmp_path, caplog):
    (tmp_path / "times.csv").write_text(
        ",Garage,1 Elm,2 Elm\nGarage,0,1,2\n1 Elm,1,0,7\n2 Elm,2,7,0"
    )
    day.trips = "id,PU Time,PU No,PU Street,DO No,DO Street\na,8:00,1,Elm,2,Elm\n"
    options = {"matrix": tmp_path / "times.csv", "depot": "Garage"}
    assert "'Elm'" in day.refusal(**options)
    day.settings += caplog.messages[0].split("`")[1]
    assert day.read(**options).direct_time.tolist() == [7]


def test_two_usual_pickup_times_need_a_choice(day):
    day.edit("pickup_time", "Requested PU").add_column("PU Time", "7:15", "")
    assert "both give pickup_time" in day.refusal()
    day.settings += "columns: {pickup_time: PU Time}\n"
    assert day.read().earliest[1] == 435
