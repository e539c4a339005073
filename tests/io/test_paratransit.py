import re

import numpy as np
import pytest

import rdarp
from rdarp.io.paratransit import historical_vehicles
from rdarp.io.reading import input_files

TEXT = """\
index,cid,e,l,num,risk,s,c,MAX_L,ShuttleID
0,0,0.0,200.0,0,0.0,0,-1,200.0,-1
3,3,25.125,55.125,1,0.5,1,6,5.0,4
6,6,50.5,80.5,2,1.0,1,6,40.0,9
9,9,0.0,150.0,-1,-0.5,1,6,5.0,4
12,12,0.0,150.0,-2,-1.0,1,6,40.0,9
13,13,0.0,200.0,0,0.0,0,-1,200.0,-1
"""
TRAVEL = np.arange(36.0).reshape(6, 6)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "afternoon" / "tw_30" / "2-3-a.csv"
    path.parent.mkdir(parents=True)
    path.write_text(TEXT)
    np.save(path.with_suffix(".npy"), TRAVEL)
    mask = np.ones((6, 6))
    mask[1, 3] = mask[4, 2] = 0
    np.save(path.with_name("2-3-a-adj.npy"), mask)
    return path


def test_reads_every_field(path):
    instance = rdarp.read(path)
    assert (instance.name, instance.vehicles, instance.capacity) == ("PM-2-3-a", 3, 6)
    assert (instance.load.tolist(), instance.risk.tolist()) == ([1, 2], [0.5, 1])
    assert instance.max_ride.tolist() == [5, 40]
    assert instance.max_cumulative_risk == 200 * 0.75
    assert instance.allowed_arcs is None
    np.testing.assert_array_equal(instance.travel, TRAVEL)
    assert historical_vehicles(path) == [4, 9]


def test_a_request_with_its_direct_arc_masked_rides_alone(path):
    instance = rdarp.read(path, arc_mask=True)
    arcs = {tuple(arc) for arc in np.argwhere(instance.allowed_arcs).tolist()}
    assert {arc for arc in arcs if {1, 3} & set(arc)} == {(0, 1), (1, 3), (3, 5)}
    assert (2, 4) in arcs and (4, 2) not in arcs
    assert instance.max_ride.tolist() == [TRAVEL[1, 3], 40]


def test_the_checksum_and_the_inputs_cover_the_matrices(path):
    before, masked = rdarp.read(path).source, rdarp.read(path, arc_mask=True).source
    assert masked["options"] == {"arc_mask": True}
    assert [file.name for file in input_files(path, arc_mask=True)] == masked["files"]
    assert [file.name for file in input_files(path)] == ["2-3-a.csv", "2-3-a.npy"]
    np.save(path.with_suffix(".npy"), TRAVEL + 1)
    assert len({before["sha256"], masked["sha256"], rdarp.read(path).source["sha256"]}) == 3


def test_semicolons_with_decimal_commas_give_the_same(path, assert_same):
    clean = rdarp.read(path)
    path.write_text("Trips\n\n" + TEXT.upper().replace(",", ";").replace(".", ","), "utf-16")
    assert_same(rdarp.read(path), clean)


def test_a_name_without_the_fleet_needs_the_option(path):
    renamed = path.rename(path.with_name("mine.csv"))
    np.save(renamed.with_suffix(".npy"), TRAVEL)
    with pytest.raises(rdarp.InputError, match="give --vehicles"):
        rdarp.read(renamed)
    assert rdarp.read(renamed, vehicles=2).vehicles == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("MAX_L", "MAXLEN", "row 1: the column 'MAX_L' is missing"),
        ("50.5", "nan", "row 4, column 'e': 'nan' is not a number"),
        ("-2,-1.0", "-1,-1.0", "row 6: the drop-off of request 2 has load -1"),
        ("-2,-1.0", "-2,-0.9", "row 6: the drop-off of request 2 has risk -0.9"),
        ("2,1.0,1,6", "2,1.0,1,5", "row 4: c is 5, not 6"),
        ("-0.5,1,6,5.0,4", "-0.5,1", "row 5: the header has 10 cells, this row 7"),
        (TEXT[TEXT.index("13,13") :], "", "5 rows cannot be"),
        (TEXT[TEXT.index("12,12") :], "", "row 5: the depot should stand here"),
    ],
)
def test_a_fault_is_named_with_its_row(path, old, new, message):
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(rdarp.InputError, match=re.escape(message)):
        rdarp.read(path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("2-3-a.npy", None, "no such file"),
        ("2-3-a.npy", b"0,1\n1,0\n", "not a whole NumPy"),
        ("2-3-a.npy", np.array([{}]), "not a whole NumPy"),
        ("2-3-a.npy", np.full((6, 6), "1"), "must be numbers"),
        ("2-3-a.npy", np.ones((4, 4)), "shape (4, 4), but 6 rows need (6, 6)"),
        ("2-3-a.npy", np.where(TRAVEL == 8, np.nan, 1), "entry [1, 2] is nan"),
        ("2-3-a-adj.npy", None, "no such file"),
        ("2-3-a-adj.npy", TRAVEL, "entry [0, 2] is 2, not 0 or 1"),
    ],
)
def test_a_bad_matrix_is_named(path, name, content, message):
    matrix = path.with_name(name)
    matrix.unlink()
    if isinstance(content, bytes):
        matrix.write_bytes(content)
    elif content is not None:
        np.save(matrix, content)
    with pytest.raises(rdarp.InputError, match=f"{name}: .*{re.escape(message)}"):
        rdarp.read(path, arc_mask=True)


def test_every_public_file_is_read_under_its_own_name(real_data):
    paths = list(real_data.glob("paratransit/*/*/*.csv"))
    names = {rdarp.read(path).name for path in paths}
    assert len(names) == len(paths) > 200
    assert {"PM-25-5-a", "AM-32-7-b-tw45"} <= names


def test_the_public_mask_of_the_wrong_shape_is_refused(real_data):
    with pytest.raises(rdarp.InputError, match=r"20-4-c-adj\.npy.*\(38, 38\)"):
        rdarp.read(real_data / "paratransit/afternoon/tw_30/20-4-c.csv", arc_mask=True)
