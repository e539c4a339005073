import subprocess
import sys

NEWLY_COMPILED = """
import sys
from dataclasses import replace
from numba.core.dispatcher import Dispatcher
import rdarp
from rdarp import generate
from rdarp.solver.run.warm import compile_kernels

def signatures():
    modules = [module for name, module in sys.modules.items() if name.startswith("rdarp.solver")]
    values = [value for module in modules for value in vars(module).values()]
    return {(v.__name__, s) for v in values if isinstance(v, Dispatcher) for s in v.signatures}

compile_kernels()
before = signatures()
small = generate.instance("paratransit", 14, seed=3)
rdarp.pareto_front(small, step=5)
rdarp.solve(replace(small, vehicles=1), max_detour=2, allow_unserved=True)
assert rdarp.solve(generate.instance("paratransit", 30, seed=3)).statistics["pricer"] == "labeling"
print(len(before), *{name for name, _ in signatures() - before})
"""


def test_warming_leaves_auto_nothing_to_compile():
    done = subprocess.run([sys.executable, "-c", NEWLY_COMPILED], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    warmed, *missed = done.stdout.split()
    assert int(warmed) > 10 and missed == []
