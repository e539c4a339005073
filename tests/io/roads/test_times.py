import numpy as np
import pytest

from rdarp import InputError
from rdarp.io.roads.server import Server
from rdarp.io.roads.times import road_seconds
from tests.osrm import HELSINKI, grid, grid_seconds, recorded, serving


def fetch(answer, points):
    with serving(answer) as osrm, Server(osrm.url) as server:
        labels = [f"place {number}" for number in range(len(points))]
        return road_seconds(server, points, labels), [request.path for request in osrm.requests]


def scattered(count):
    return np.random.default_rng(count).uniform((-87, -34), (-86, -33), (count, 2)).round(6)


@pytest.mark.parametrize("options", ["default", "--max-table-size 3"])
def test_recorded_replies_give_the_table_and_name_the_odd_place(options, caplog):
    seconds, _ = fetch(recorded(options), HELSINKI)
    np.testing.assert_array_equal(
        seconds,
        [
            [0, 188.8, 128.8, np.nan],
            [109.2, 0, 219.1, np.nan],
            [218.2, 140.6, 0, np.nan],
            [np.nan, np.nan, np.nan, 0],
        ],
    )
    far, no_route = caplog.messages
    assert far.splitlines()[1:] == ["  31.3 km: place 3"]
    assert no_route.startswith("6 of 12 legs have no route")
    assert no_route.splitlines()[1:] == ["  no route from 3 of the 3 others: place 3"]


@pytest.mark.parametrize(("count", "largest", "requests"), [(201, 100, 9), (23, 7, 27), (3, 1, 10)])
def test_blocks_fit_the_servers_limit_and_join_up(count, largest, requests, caplog):
    points = scattered(count)
    seconds, paths = fetch(grid(largest), points)
    np.testing.assert_allclose(seconds, grid_seconds(points, points))
    assert len(paths) == requests and not caplog.messages


def test_a_web_servers_limit_on_the_address_shrinks_the_blocks():
    points = scattered(30)
    seconds, _ = fetch(lambda path: (414, "") if len(path) > 600 else grid()(path), points)
    np.testing.assert_allclose(seconds, grid_seconds(points, points))


def test_a_server_that_takes_no_table_at_all_is_given_up():
    with pytest.raises(InputError, match="TooBig"):
        fetch(grid(0), scattered(5))


def test_a_shared_position_is_asked_for_once():
    points = scattered(2)[[1, 0, 1]]
    seconds, (path,) = fetch(grid(), points)
    np.testing.assert_allclose(seconds, grid_seconds(points, points))
    assert path.count(",") == 2
    seconds, paths = fetch(grid(), points[[0, 2]])
    assert (seconds.tolist(), paths) == ([[0, 0], [0, 0]], [])


def test_no_table_means_no_route(caplog):
    seconds, _ = fetch(lambda _: (400, {"code": "NoTable"}), scattered(2))
    np.testing.assert_array_equal(seconds, [[0, np.nan], [np.nan, 0]])
    assert "2 of 2 legs have no route" in caplog.text


def test_a_place_beyond_the_servers_radius_is_named():
    with pytest.raises(InputError, match=r"no road near place 1$"):
        fetch(recorded("--default-radius 100"), HELSINKI[[2, 3, 0, 1]])
