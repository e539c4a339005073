from itertools import pairwise

import numpy as np
import pytest

import rdarp
from rdarp import generate
from rdarp.io.paratransit import historical_vehicles

STYLES = [
    ("cordeau", {}),
    ("cordeau", {"groups": True}),
    ("paratransit", {}),
    ("paratransit", {"afternoon": True}),
    ("trips", {}),
]


def witness_faults(kind, requests, **options):
    """What the checker finds in the generator's own plan, with no exposure allowed."""
    routes = generate.KINDS[kind](requests, **options).witness
    instance = generate.instance(kind, requests, arc_mask=kind == "paratransit", **options)
    cost = sum(instance.travel[a.node, b.node] for r in routes for a, b in pairwise(r.stops))
    solo = instance.direct_time + instance.service[1 : requests + 1]
    claim = rdarp.Result(
        status="feasible",
        routes=routes,
        cost=cost,
        max_risk=0.0,
        max_detour=max(solo / instance.detour_base),
        options={"max_risk": 0, "max_detour": 1.5},
    )
    return rdarp.check(instance, claim)


@pytest.mark.parametrize(("kind", "style"), STYLES)
@pytest.mark.parametrize(("requests", "vehicles"), [(1, None), (2, 5), (7, 1), (30, None)])
def test_feasible_by_construction(kind, style, requests, vehicles):
    for seed, window in enumerate((0, 7.5, 30, 600)):
        options = {"vehicles": vehicles, "seed": seed, "window": window} | style
        assert witness_faults(kind, requests, **options) == []


@pytest.mark.parametrize("kind", ["cordeau", "paratransit"])
def test_a_small_fleet_gets_a_longer_day(kind):
    assert witness_faults(kind, 80, vehicles=1) == []


def test_a_full_day_is_feasible_and_like_a_real_one():
    assert witness_faults("trips", 336) == []
    day = generate.instance("trips", 336)
    assert 30 <= day.vehicles <= 66
    assert 10 < day.direct_time.mean() < 25
    assert (day.risk / day.load).min() >= 0.4 and (day.risk / day.load).max() <= 0.9 + 1e-9
    assert len({booking.destination for booking in day.bookings if booking.by_arrival}) < 30


@pytest.mark.parametrize("kind", generate.KINDS)
def test_the_seed_decides_everything(kind):
    make = generate.KINDS[kind]
    assert make(9, seed=4) == make(9, seed=4)
    assert make(9, seed=4).content != make(9, seed=5).content


@pytest.mark.parametrize("kind", generate.KINDS)
def test_a_wider_window_keeps_the_riders(kind):
    narrow, wide = (generate.instance(kind, 12, window=width) for width in (30, 60))
    for name in ("travel", "load", "risk", "max_ride", "vehicles", "max_cumulative_risk"):
        np.testing.assert_array_equal(getattr(narrow, name), getattr(wide, name))
    assert (wide.earliest <= narrow.earliest).all() and (wide.latest >= narrow.latest).all()
    assert (wide.latest - wide.earliest).sum() > (narrow.latest - narrow.earliest).sum()


def test_paratransit_has_the_traps_of_the_real_files(tmp_path):
    path = tmp_path / "20-4-a.csv"
    generate.paratransit_like(20, vehicles=4).write(path)
    instance = rdarp.read(path, arc_mask=True)
    travel = instance.travel
    assert not np.allclose(travel, travel.T)
    assert ((travel[:, :, None] + travel[None, :, :]).min(axis=1) < travel - 1).any()
    assert 0.7 < instance.allowed_arcs.mean() < 0.95
    assert set(historical_vehicles(path)) == {1, 2, 3, 4}


def test_a_users_file_is_not_overwritten_unasked(tmp_path):
    draft, settings = generate.service_day(3), tmp_path / "day.yaml"
    settings.write_text("mine")
    with pytest.raises(rdarp.InputError, match=r"day\.yaml: exists with other content"):
        draft.write(tmp_path / "day.csv")
    assert list(tmp_path.iterdir()) == [settings] and settings.read_text() == "mine"
    assert draft.write(tmp_path / "day.csv", force=True) == draft.write(tmp_path / "day.csv")


@pytest.mark.parametrize(
    ("requests", "options", "message"),
    [(5001, {}, "requests must be"), (5, {"seed": -1}, "seed"), (99, {"vehicles": 1}, "one day")],
)
def test_what_cannot_be_made(requests, options, message):
    with pytest.raises(rdarp.InputError, match=message):
        generate.service_day(requests, **options)
