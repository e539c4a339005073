import csv
import io

import openpyxl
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


def test_the_workbook_has_the_exact_ids(files):
    book = openpyxl.load_workbook(io.BytesIO(files["plan.xlsx"]))
    assert book.sheetnames == ["stops", "riders", "unserved"]
    assert book["riders"]["A2"].value == "=1+1"


def test_a_benchmark_instance_has_nodes_and_minutes():
    files = manifest_files(
        generate.instance("cordeau", 2), Result(status="feasible", routes=(ROUTE,))
    )
    sheet = columns(files["vehicle-01.csv"])
    assert (sheet["place"][2], sheet["time"][2]) == ("node 3", "436.2")
