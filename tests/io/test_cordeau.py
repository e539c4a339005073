import re

import pytest

import rdarp

TEXT = """\
2 4 480 3 30
0  0.000  0.000 0  0   0 1440
1  3.000  4.000 3  1  10   25
2 -1.198  2.500 2  2   0 1440
3  6.000  8.000 3 -1   0 1440
4  1.000 -7.250 2 -2 100  115
"""


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8", **options):
        (tmp_path / "tiny.txt").write_bytes(text.encode(encoding))
        return rdarp.read(tmp_path / "tiny.txt", **options)

    return write_and_read


def test_reads_every_field_and_repeats_the_depot(read):
    instance = read(TEXT)
    assert (instance.name, instance.vehicles, instance.capacity) == ("tiny", 2, 3)
    assert instance.max_duration == 480
    assert instance.max_ride.tolist() == [30, 30]
    assert instance.load.tolist() == instance.risk.tolist() == [1, 2]
    assert instance.service.tolist() == [0, 3, 2, 3, 2, 0]
    assert instance.earliest.tolist() == [0, 10, 0, 0, 100, 0]
    assert instance.latest.tolist() == [1440, 25, 1440, 1440, 115, 1440]
    assert (instance.travel[0, 1], instance.travel[3, 5]) == (5, 10)


def test_a_final_depot_keeps_its_own_window(read):
    assert read(TEXT + "5 0 0 0 0 0 600\n").latest[-1] == 600


def test_the_fleet_can_be_replaced(read):
    assert read(TEXT, vehicles=7).vehicles == 7


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT.replace("2 4 480", "2 2 480"), "utf-8"),
        (TEXT.replace("\n", "\r\n"), "utf-16"),
        (TEXT.replace("\n", "\r"), "utf-8-sig"),
        (TEXT.replace(".", ","), "utf-8"),
        (re.sub(" +", "\t", TEXT), "utf-16-le"),
        (re.sub(" +", ",", TEXT), "utf-8"),
        (re.sub(" +", ";", TEXT.replace(".", ",")), "utf-8"),
        ("My first instance\n2024\n\n" + TEXT.replace("\n", " # remark\n\n"), "utf-8"),
    ],
)
def test_other_ways_of_saving_give_the_same(read, assert_same, text, encoding):
    assert_same(read(text, encoding), read(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 100  115", " 100", "line 6: 6 values where 7 are due"),
        ("4  1.000 -7.250 2 -2 100  115\n", "", "promises 4 stops, but 3 rows"),
        (TEXT[TEXT.index("3  6.000") :], "", "promises 4 stops, but 2 rows"),
        ("6.000", "NaN", "line 5, x: 'NaN' is not a number"),
        ("2 -2", "2 -1", "line 6: the drop-off of request 2 has load -1"),
        ("3  1  10", "3  0  10", "line 3: the load of a pick-up"),
        ("10   25", "30   25", "line 3: the window opens at 30, after it closes at 25"),
        ("2.500 2", "2.500 -2", "line 4: the service time -2 is negative"),
        ("3  6.000", "2  6.000", "line 5: node 3 is due, not 2"),
        ("480 3 30", "480 -3 30", "line 1, capacity: -3 is less than 1"),
        ("480 3 30", "480 3", "line 1: 4 values where 5 are due"),
        ("25\n", "1,025\n", "line 3, latest: '1,025' is ambiguous"),
    ],
)
def test_a_fault_is_named_with_its_line(read, old, new, message):
    with pytest.raises(rdarp.InputError, match=rf"tiny\.txt.*{re.escape(message)}"):
        read(TEXT.replace(old, new))


def test_every_public_file_is_read(real_data):
    instances = [rdarp.read(path) for path in real_data.glob("cordeau/*.txt")]
    assert len(instances) == 62
    for instance in instances:
        if instance.name[0] != "R":
            assert instance.name[1:] == f"{instance.vehicles}-{instance.requests}"
