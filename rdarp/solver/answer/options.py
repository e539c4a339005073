"""The arguments of `solve` and `pareto_front`: checked once, and recorded in the result."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from rdarp.model.choices import CUT_FAMILIES, LP_SOLVERS, MEASURES, METHODS
from rdarp.model.errors import InputError
from rdarp.model.replan import Events
from rdarp.model.result import Measure
from rdarp.solver.core.options import Options
from rdarp.solver.lp.interface import back_end

_BRANCHING_METHODS = ("auto", "paper")
# The time limit of a day under way, unless one is given: a dispatcher is waiting.
SECONDS_UNDER_WAY = 2.5


def search_options(
    time_limit: float | None, method: str, lp_solver: str, seed: int, threads: int | None
) -> Options:
    """What both calls take."""
    _choice("method", method, METHODS)
    _choice("lp_solver", lp_solver, LP_SOLVERS)
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise InputError(f"seed must be a whole number from 0 to 2^32 - 1, not {seed!r}")
    if threads is None:
        threads = usable_cores()
    if isinstance(threads, bool) or not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
    if lp_solver == "gurobi":
        back_end("gurobi")
    return Options(
        time_limit=_limit("time_limit", time_limit),
        method=method,
        lp_solver=lp_solver,
        cuts=CUT_FAMILIES if method in _BRANCHING_METHODS else (),
        seed=int(seed),
        threads=int(threads),
    )


def for_front(options: Options, measure: Measure, step: float, **caps: float | None) -> Options:
    _choice("measure", measure, MEASURES)
    if not (checked := _amount("step", step)):
        raise InputError("step must be above 0 and finite")
    if measure in (others := _caps(caps)):
        raise InputError(f"a front of {measure} varies that cap, so it takes no max_{measure}")
    return replace(options, measure=measure, step=checked, other_caps=others)


def for_solve(
    options: Options,
    *,
    max_cost: float | None,
    measure: Measure | None,
    cuts: Sequence[str] | None,
    root_only: bool,
    allow_unserved: bool,
    **caps: float | None,
) -> Options:
    others, budget = _caps(caps), _limit("max_cost", max_cost)
    capped = [name for name in MEASURES if name in others]
    if measure is not None:
        _choice("measure", measure, MEASURES)
    if budget is not None and capped and (measure is None or measure in capped):
        raise InputError(
            f"give only one of max_{measure or capped[0]} and max_cost, "
            "unless measure names another to minimise within the budget"
        )
    if budget is None and capped and measure not in (None, *capped):
        raise InputError(f"measure cannot be {measure} under max_{capped[0]}")
    measure = measure or ("detour" if capped == ["detour"] else "risk")
    cap = others.pop(measure, None)
    if options.method not in _BRANCHING_METHODS and (root_only or cuts):
        raise InputError("cuts and root_only need the method auto or paper")
    if budget is not None and (root_only or allow_unserved):
        raise InputError("max_cost goes with neither root_only nor allow_unserved")
    return replace(
        options,
        measure=measure,
        cap=cap,
        other_caps=others,
        budget=budget,
        cuts=options.cuts if cuts is None else _families(cuts),
        root_only=bool(root_only),
        allow_unserved=bool(allow_unserved),
    )


def for_keeping(
    options: Options, keep_within: float, move_saving: float, events: Events | None
) -> Options:
    if (within := _amount("keep_within", keep_within)) is None:
        raise InputError("keep_within must be finite")
    if (saving := _amount("move_saving", move_saving)) is None:
        raise InputError("move_saving must be finite")
    if events and (options.method in ("paper", "arc") or options.root_only or options.varies_cap):
        raise InputError(
            "a day under way is replanned by the method auto or heuristic, "
            "and with neither max_cost nor root_only"
        )
    if events and options.method == "auto" and options.time_limit is None:
        options = replace(options, time_limit=SECONDS_UNDER_WAY)
    return replace(options, keep_within=within, move_saving=saving, events=events)


def record(options: Options) -> dict[str, Any]:
    """The options as a result keeps them: under the names of the arguments, as JSON values."""
    search = {
        "time_limit": options.time_limit,
        "method": options.method,
        "lp_solver": options.lp_solver,
        "seed": options.seed,
        "threads": options.threads,
    }
    caps = {options.measure: options.cap, **options.other_caps}
    caps = {f"max_{quantity}": cap for quantity, cap in caps.items()}
    if options.step is not None:
        return {"measure": options.measure, "step": options.step, **search, **caps}
    return {
        "max_risk": None,
        "max_detour": None,
        **caps,
        "max_cost": options.budget,
        "measure": options.measure,
        **search,
        "cuts": list(options.cuts),
        "root_only": options.root_only,
        "allow_unserved": options.allow_unserved,
        **_of_replan(options),
    }


def _of_replan(options: Options) -> dict[str, Any]:
    if options.keep_within is None:
        return {}
    keeping = {"keep_within": options.keep_within, "move_saving": options.move_saving}
    if (events := options.events) is None:
        return keeping
    late = {str(run): minutes for run, minutes in events.late.items()}
    lost = sorted(events.out_of_service)
    return keeping | {"now": events.now, "late": late, "out_of_service": lost}


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _families(cuts: Sequence[str]) -> tuple[str, ...]:
    cuts = [cuts] if isinstance(cuts, str) else cuts
    for family in cuts:
        _choice("cuts", family, CUT_FAMILIES)
    return tuple(family for family in CUT_FAMILIES if family in cuts)


def _caps(given: dict[str, float | None]) -> dict[str, float]:
    """Those that limit anything, by what they cap."""
    limits = {name.removeprefix("max_"): _limit(name, value) for name, value in given.items()}
    return {quantity: cap for quantity, cap in limits.items() if cap is not None}


def _limit(name: str, value: Any) -> float | None:
    return None if value is None else _amount(name, value)


def _amount(name: str, value: Any) -> float | None:
    """An infinite limit is no limit."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of at least 0, not {value!r}")
    return None if value == math.inf else float(value)


def _choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
