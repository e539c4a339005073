"""Walkers in threads."""

import threading

import pytest

import rdarp
from rdarp import generate
from rdarp.solver.core.clock import Clock
from rdarp.solver.local import search, walker
from rdarp.solver.local.search import NeighbourhoodSearch
from tests import fleet_days
from tests.solver.cases import fleet_of
from tests.solver.local.checks import assert_sound


@pytest.fixture(scope="module")
def fleet():
    return fleet_of(generate.instance("cordeau", 60, seed=1))


def spy_on_walks(monkeypatch, note):
    walk = walker.Walker.walk

    def spied(self, *arguments):
        note(self)
        walk(self, *arguments)

    monkeypatch.setattr(walker.Walker, "walk", spied)


def test_threads_do_not_change_the_answer_of_a_counted_run(fleet):
    drafts = [
        NeighbourhoodSearch(fleet).run(Clock(), 400, walkers=3, threads=threads)
        for threads in (1, 2, 5)
    ]
    assert drafts[0] == drafts[1] == drafts[2]
    assert_sound(fleet, drafts[0])


def test_the_method_uses_its_threads_and_gives_one_plan(monkeypatch):
    day, seen, routes = fleet_days.random_day(3), set(), []
    spy_on_walks(monkeypatch, lambda _: seen.add(threading.get_ident()))
    for threads in (1, 2):
        routes.append(rdarp.solve(day, method="heuristic", threads=threads).routes)
        assert len(seen) == threads
    assert routes[0] and routes[0] == routes[1]


def test_a_timed_crowd_grows_and_thins_to_one_walker_a_thread(fleet, monkeypatch):
    sizes, walk = [], search._Run._walk

    def counted(self, *arguments):
        sizes.append(len(self._crowd))
        walk(self, *arguments)

    monkeypatch.setattr(search._Run, "_walk", counted)
    monkeypatch.setattr(search, "_ITERATIONS_FOR_A_WALKER", 1e-9)
    monkeypatch.setattr(search, "_LAP_SECONDS", (0.01, 0.01))
    assert_sound(fleet, NeighbourhoodSearch(fleet).run(Clock(0.5), threads=2))
    assert sizes[0] == 2 and sizes[1] == search._MOST_WALKERS
    assert sizes[1:] == sorted(sizes[1:], reverse=True) and sizes[-1] < sizes[1]


@pytest.mark.parametrize("iterations", [None, 10**12])
def test_ctrl_c_stops_every_thread_and_keeps_the_plan(fleet, monkeypatch, iterations):
    clock, before = Clock(10**6), threading.active_count()
    spy_on_walks(monkeypatch, lambda _: clock.cancel())
    draft = NeighbourhoodSearch(fleet).run(clock, iterations, walkers=2, threads=2)
    assert_sound(fleet, draft)
    assert draft.plan and threading.active_count() == before


def test_an_error_in_the_calling_thread_ends_the_others(fleet, monkeypatch):
    def fail(_):
        if threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt

    spy_on_walks(monkeypatch, fail)
    with pytest.raises(KeyboardInterrupt):
        NeighbourhoodSearch(fleet).run(Clock(), 10**12, walkers=2, threads=2)
