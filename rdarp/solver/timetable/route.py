"""One tour's stop times, break and riders' figures, in the user's units."""

from typing import NamedTuple

import numpy as np

from rdarp.model.arrays import Floats, Ints
from rdarp.model.fleet import VehicleType
from rdarp.model.instance import Instance
from rdarp.model.result import BreakTaken, Rider, Route, Stop
from rdarp.solver.core.duration import BEFORE_THE_RUN, run_duration
from rdarp.solver.core.fleet import Fleet, Tour
from rdarp.solver.core.problem import Problem, with_depots
from rdarp.solver.core.schedule import final_times
from rdarp.solver.core.units import EPSILON, GAP
from rdarp.solver.timetable.limits import break_places, resting_at
from rdarp.solver.timetable.punctuality import Aims, punctual_times


class Timetable(NamedTuple):
    vehicle_type: int
    stops: Ints
    times: Floats
    driver_break: BreakTaken | None


class Timing(NamedTuple):
    """A tour's times in the solver's units, and the place of its break if it has one."""

    times: Floats
    place: int | None


def own_timing(fleet: Fleet, tour: Tour, measure: str, aims: Aims | None = None) -> Timing:
    """The least cost, largest `measure` and riding, in turn; then the nearest to `aims`."""
    problem = fleet.types[tour.vehicle_type]
    stops = with_depots(problem, tour.path)

    def timing(place: int | None) -> Timing:
        limits = resting_at(problem, stops, place)
        times = final_times(limits, tour.path, measure)
        if aims is None or np.isnan(times[0]):
            return Timing(times, place)
        return Timing(punctual_times(limits, stops, times, measure, aims), place)

    best = timing(shortest_break_place(fleet, tour))
    if aims is not None:
        for rival in map(timing, break_places(problem, stops)):
            dearer = problem.vehicle.cost_per_minute * (np.ptp(rival.times) - np.ptp(best.times))
            nearer = aims.missed_by(stops, rival.times) < aims.missed_by(stops, best.times) - GAP
            if nearer and dearer <= EPSILON:
                best = rival
    return best


def shortest_break_place(fleet: Fleet, tour: Tour) -> int | None:
    """Where the break, if there is one, makes the shortest run."""
    problem = fleet.types[tour.vehicle_type]
    if not problem.vehicle.break_minutes:
        return None
    return run_duration(problem, with_depots(problem, tour.path))[1]


def timetable(fleet: Fleet, tour: Tour, timing: Timing) -> Timetable:
    problem, unit, (times, place) = fleet.types[tour.vehicle_type], fleet.units.time, timing
    stops, rest = with_depots(problem, tour.path), None
    if place is not None:
        start = _break_start(problem, stops, times, place)
        rest = BreakTaken(unit * start, unit * problem.vehicle.break_minutes, place)
    return Timetable(tour.vehicle_type, stops, unit * times, rest)


def _break_start(problem: Problem, stops: Ints, times: Floats, place: int) -> float:
    """As soon as the driver is free and the break may start; before a run, just before it."""
    vehicle = problem.vehicle
    if place == BEFORE_THE_RUN:
        return float(min(times[0] - vehicle.break_minutes, vehicle.break_closes))
    standing = problem.service[stops[place]] if place < len(stops) - 1 else 0.0
    return float(max(times[place] + standing, vehicle.break_opens))


def depot_points(instance: Instance, kind: VehicleType) -> list[tuple[float | None, ...]]:
    """Where the type's runs start and end."""
    if instance.coordinates is None:
        return [(None, None)] * 2
    if kind.depot:
        return [kind.depot.at(is_end)[2] or (None, None) for is_end in (False, True)]
    return [tuple(point) for point in instance.coordinates[[0, -1]].tolist()]


def route_of(instance: Instance, kind: VehicleType, table: Timetable) -> Route:
    places: list[tuple[float | None, ...]] = [(None, None)] * len(table.stops)
    if instance.coordinates is not None:
        places = instance.coordinates[table.stops].tolist()
        places[0], places[-1] = depot_points(instance, kind)
    visits = zip(table.stops.tolist(), table.times.tolist(), places, strict=True)
    stops = tuple(Stop(node, time, x, y) for node, time, (x, y) in visits)
    return Route(stops, kind.name if instance.fleet else None, table.driver_break)


def riders_of(instance: Instance, tables: list[Timetable]) -> list[Rider]:
    """In order of request. Vehicles are numbered in the order of `tables`."""
    n, direct, detour_base = instance.requests, instance.direct_time, instance.detour_base
    riders = []
    for vehicle, table in enumerate(tables, 1):
        time = dict(zip(table.stops.tolist(), table.times.tolist(), strict=True))
        aboard = np.array([node - 1 for node in time if 1 <= node <= n])
        boards, alights = (np.array([time[at + end] for at in aboard]) for end in (1, n + 1))
        together = np.minimum.outer(alights, alights) - np.maximum.outer(boards, boards)
        np.fill_diagonal(together, 0.0)
        exposures = (together.clip(0) * instance.risk[aboard]).sum(axis=1)
        riders += [
            Rider(
                request=int(at + 1),
                id=instance.ids[at],
                vehicle=vehicle,
                load=int(instance.load[at]),
                risk=float(instance.risk[at]),
                pickup=float(board),
                dropoff=float(alight),
                ride=float(alight - board - instance.service[at + 1]),
                direct=float(direct[at]),
                detour=float((alight - board) / detour_base[at]),
                # Twelve digits drop the dust that differences of times leave.
                exposure=float(f"{exposure:.12g}"),
                wheelchairs=int(instance.wheelchairs[at]),
                stretchers=int(instance.stretchers[at]),
                ride_alone=bool(instance.ride_alone[at]),
            )
            for at, board, alight, exposure in zip(aboard, boards, alights, exposures, strict=True)
        ]
    return sorted(riders, key=lambda rider: rider.request)
