import hashlib
from pathlib import Path

import pytest

from rdarp.study.catalogue import Catalogue
from rdarp.study.public import SOURCES, checksums, files_of, main_file


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("R1a", ["cordeau/R1a.txt"]),
        ("lr2_2_6", ["lilim/lr2_2_6.txt"]),
        ("carta-134", ["carta/para_transit_trips_2021.csv"]),
        ("AM-25-5-b", [f"paratransit/morning/tw_30/25-5-b{end}" for end in (".csv", ".npy")]),
        ("a2-16-multi-depot", ["cordeau/a2-16.txt"]),
        ("a9-72", ["malheiros/a9-72hetIUY.txt"]),
        ("CC30", ["ropke/CC30.txt"]),
        ("bar-n100-1", ["sartori/bar-n100-1.txt"]),
        ("bar-n100-1-multi-depot", []),
        ("a2-17", []),
        ("a2-16-masked", []),
    ],
)
def test_a_name_gives_its_files(name, files):
    assert files_of(name) == files


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("a2-16", {}),
        ("a2-16-multi-depot", {"multi_depot": True}),
        ("a9-72", {"multi_depot": True}),
        ("CC30", {"vehicle_cost": 10_000}),
        ("bar-n100-1", {"vehicles": 6}),
    ],
)
def test_a_name_is_read_as_its_published_results_assume(name, read):
    assert Catalogue({}).find(name).read == read


@pytest.mark.parametrize(
    ("pattern", "count", "last"),
    [
        ("a*", 21, "a8-96"),
        ("b*", 21, "b8-96"),
        ("a*-multi-depot", 21, "a8-96-multi-depot"),
        ("a1?-*", 21, "a16-192"),
        ("*-n100-*", 25, "poa-n100-7"),
    ],
)
def test_a_pattern_stays_within_cordeaus_sets_if_it_can(pattern, count, last):
    names = Catalogue({}).expand([pattern])
    assert (len(names), names[-1]) == (count, last)


def test_the_main_file():
    assert main_file(Path("data"), "PM-25-5-a-tw45-masked") == Path(
        "data/paratransit/afternoon/tw_45/25-5-a.csv"
    )
    with pytest.raises(KeyError, match="a2-17"):
        main_file(Path("data"), "a2-17")


def test_the_checksums_are_the_public_files(real_data):
    assert {name.partition("/")[0] for name in checksums()} == set(SOURCES)
    # A folder need not hold the optional collections.
    here = [name for name in checksums() if (real_data / name.partition("/")[0]).is_dir()]
    assert len(here) > 700
    for name in here:
        assert hashlib.sha256((real_data / name).read_bytes()).hexdigest() == checksums()[name]
