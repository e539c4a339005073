import csv
import io

import pytest

from rdarp import Result, generate
from rdarp.io.manifests import manifest_files
from rdarp.model.result import Rider, Route, Stop, Unserved

ROUTE = Route((Stop(0, 400), Stop(1, 425), Stop(3, 436.2), Stop(5, 458.5)))


@pytest.fixture
def files(day):
    instance = day.edit("007", "=1+1").add_column("notes", "ramp", "dog").read()
    result = Result(
        status="feasible",
        routes=(ROUTE,),
        riders=(Rider(1, "=1+1", 1, 2, 0.5, 425, 436.2, 11.2, 11.1195, 0.7467, -1e-12),),
        unserved=(Unserved(2, "b", "fleet", "no vehicle is free"),),
    )
    return manifest_files(instance, result)


def columns(content):
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))


def test_a_manifest_speaks_in_the_planners_words(files):
    sheet = columns(files["vehicle-01.csv"])
    assert sheet["time"] == ["06:40", "07:05", "07:16", "07:39"]
    assert sheet["action"] == ["leave", "pick up", "drop off", "return"]
    assert sheet["id"] == ["", "'=1+1", "'=1+1", ""]
    assert sheet["place"] == ["depot", "Café Zoë", "Clinic", "depot"]
    assert sheet["aboard"] == ["0", "2", "0", "0"]
    assert sheet["window_closes"] == ["", "07:35", "", ""]
    assert sheet["wait_minutes"] == ["0.0", "13.9", "0.1", "0.1"]
    assert (sheet["lat"][1], sheet["lon"][1], sheet["notes"][1]) == ("33.5", "-86.8", "ramp")


def test_every_booking_is_a_rider_or_unserved(files):
    riders, unserved = columns(files["riders.csv"]), columns(files["unserved.csv"])
    assert [riders[name][0] for name in ("wanted_pickup", "dropoff")] == ["07:05", "07:16"]
    figures = [riders[name][0] for name in ("ride_minutes", "detour", "exposure")]
    assert figures == ["11.2", "0.75", "0.0"]
    left = [unserved[name] for name in ("id", "wanted_arrival", "cause", "notes")]
    assert left == [["b"], ["13:30"], ["fleet"], ["dog"]]


def test_a_benchmark_instance_has_nodes_and_minutes():
    files = manifest_files(
        generate.instance("cordeau", 2), Result(status="feasible", routes=(ROUTE,))
    )
    sheet = columns(files["vehicle-01.csv"])
    assert (sheet["place"][2], sheet["time"][2]) == ("node 3", "436.2")


def test_the_released_columns_keep_their_places(files):
    booking = "id,party,origin,destination,wanted_pickup,wanted_arrival"
    assert {name: ",".join(columns(files[name])) for name in files if name.endswith(".csv")} == {
        "vehicle-01.csv": "vehicle,time,action,id,place,party,aboard,window_opens,window_closes,"
        "wait_minutes,lat,lon,notes",
        "riders.csv": f"{booking},vehicle,pickup,dropoff,ride_minutes,direct_minutes,"
        "max_ride_minutes,detour,exposure,risk,notes",
        "unserved.csv": f"{booking},cause,reason,notes",
    }


def test_the_ride_is_the_time_from_its_start_to_the_dropoff(fleet_day):
    riders = columns(manifest_files(*fleet_day())["riders.csv"])
    shown = ("pickup", "boarding_minutes", "ride_starts", "dropoff", "ride_minutes")
    assert [riders[name][0] for name in shown] == ["08:00", "5.0", "08:05", "08:17", "12.0"]


def test_a_fleet_adds_its_columns_at_the_end_and_a_row_for_the_break(fleet_day):
    files = manifest_files(*fleet_day())
    sheet, riders = columns(files["vehicle-01.csv"]), columns(files["riders.csv"])
    assert list(sheet)[-4:] == ["lon", "vehicle_type", "wheelchairs", "break_minutes"]
    assert sheet["action"][2:5] == ["drop off", "break", "pick up"]
    rest = [sheet[name][3] for name in ("time", "break_minutes", "window_opens", "window_closes")]
    assert rest == ["08:22", "20.0", "06:00", "12:00"]
    assert sheet["wheelchairs"] == ["", "1", "1", "", "0", "0", ""]
    assert (sheet["place"][0], sheet["lat"][0], sheet["lon"][0]) == ("North Yard", "34.0", "-87.0")
    assert set(sheet["vehicle_type"]) == set(riders["vehicle_type"]) == {"Bus"}
    assert riders["wheelchairs"] == ["1", "0"]


def test_a_column_of_the_planners_keeps_its_name(day):
    day.settings += "service: 2\nnotes: [ride_starts]\n"
    instance = day.add_column("ride_starts", "porch", "gate").read()
    rider = Rider(1, "007", 1, 2, 0.5, 425, 440, 13, 11.1, 1.0, 0.0)
    result = Result(status="feasible", routes=(ROUTE,), riders=(rider,))
    riders = columns(manifest_files(instance, result)["riders.csv"])
    assert (riders["ride_starts"], riders["planned_ride_starts"]) == (["porch"], ["07:07"])


def test_stretchers_and_rides_alone_are_shown_only_on_a_day_that_has_them(day, files):
    assert not {"stretchers", "ride_alone"} & set(columns(files["riders.csv"]))
    instance = day.add_column("stretchers", 1, 0).add_column("ride_alone", "yes", "no").read()
    rider = Rider(1, "=1+1", 1, 2, 0.5, 425, 436.2, 11.2, 11.1, 0.7, 0, 0, 0, 1, True)
    left = Unserved(2, "b", "fleet", "no vehicle is free")
    result = Result(status="feasible", routes=(ROUTE,), riders=(rider,), unserved=(left,))
    files = manifest_files(instance, result)
    assert columns(files["vehicle-01.csv"])["stretchers"] == ["", "1", "1", ""]
    assert columns(files["riders.csv"])["ride_alone"] == ["yes"]
    assert columns(files["unserved.csv"])["ride_alone"] == ["no"]
    assert any(b"1 stretcher + 1, rides alone" in content for content in files.values())
