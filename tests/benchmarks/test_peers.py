import pytest

from benchmarks import peers
from rdarp import Instance


def test_another_solvers_plan_is_priced_and_checked():
    travel = [[abs(a - b) for b in (0, 1, 2, 3, 4, 0)] for a in (0, 1, 2, 3, 4, 0)]
    instance = Instance(travel=travel, earliest=0, latest=99, vehicles=1, capacity=1)
    assert peers.checked(instance, [(1, 3, 2, 4)]).cost == 10
    assert [left.request for left in peers.checked(instance, [(1, 3)]).unserved] == [2]
    for overfull in ([(1, 2, 3, 4)], [(1, 3), (2, 4)]):
        with pytest.raises(ValueError, match="does not hold"):
            peers.checked(instance, overfull)
