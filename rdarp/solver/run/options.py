"""The arguments of `solve` and `pareto_front`, checked once."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from rdarp.model.choices import CUT_FAMILIES, LP_SOLVERS, MEASURES, METHODS
from rdarp.model.errors import InputError
from rdarp.solver.lp.interface import back_end

_LIMITS = ("max_risk", "max_detour", "max_cost", "time_limit")


def checked(**options: Any) -> dict[str, Any]:
    """The options as plain JSON values. An infinite limit is no limit."""
    for name in (*_LIMITS, "step"):
        if name in options and (options[name] is not None or name == "step"):
            options[name] = _amount(name, options[name])
    if options.get("step", 1) in (0, None):
        raise InputError("step must be above 0 and finite")
    _choice("method", options["method"], METHODS)
    _choice("lp_solver", options["lp_solver"], LP_SOLVERS)
    if options["measure"] is not None or "step" in options:
        _choice("measure", options["measure"], MEASURES)
    if not isinstance(options["seed"], Integral) or not 0 <= int(options["seed"]) < 2**32:
        raise InputError(f"seed must be a whole number from 0 to 2^32 - 1, not {options['seed']!r}")
    options["seed"] = int(options["seed"])
    if options["lp_solver"] == "gurobi":
        back_end("gurobi")
    return options


def checked_for_solve(**given: Any) -> dict[str, Any]:
    """Also settles `measure` and `cuts`, whose defaults depend on the rest."""
    options = checked(**given)
    asked = [name for name in _LIMITS[:3] if options[name] is not None]
    if len(asked) > 1:
        raise InputError(f"give only one of {' and '.join(asked)}")
    capped = asked[0].removeprefix("max_") if asked and asked[0] != "max_cost" else None
    if capped and options["measure"] not in (None, capped):
        raise InputError(f"measure cannot be {options['measure']} under {asked[0]}")
    options["measure"] = options["measure"] or capped or "risk"
    branches = options["method"] in ("auto", "paper")
    if not branches and (options["root_only"] or options["cuts"]):
        raise InputError("cuts and root_only need the method auto or paper")
    if options["max_cost"] is not None and (options["root_only"] or options["allow_unserved"]):
        raise InputError("max_cost goes with neither root_only nor allow_unserved")
    options["cuts"] = list(cut_families(options["method"], options["cuts"]))
    return options | {flag: bool(options[flag]) for flag in ("root_only", "allow_unserved")}


def cut_families(method: str, cuts: Sequence[str] | None) -> tuple[str, ...]:
    if cuts is None:
        return CUT_FAMILIES if method in ("auto", "paper") else ()
    cuts = [cuts] if isinstance(cuts, str) else cuts
    for family in cuts:
        _choice("cuts", family, CUT_FAMILIES)
    return tuple(family for family in CUT_FAMILIES if family in cuts)


def _amount(name: str, value: Any) -> float | None:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of at least 0, not {value!r}")
    return None if value == math.inf else float(value)


def _choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
